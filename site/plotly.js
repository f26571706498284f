// The parts of Plotly that the figures use: a quarter of the full bundle.

import core from "plotly.js/lib/core";
import heatmap from "plotly.js/lib/heatmap";
import table from "plotly.js/lib/table";

core.register([heatmap, table]);
Object.assign(window, { Plotly: core });
