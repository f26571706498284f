import pytest

from puretone.bundle import node
from puretone.page.app import VIEWS
from tests.page.screens import LINKS, figures

# For each plot: how many marks Plotly has drawn in it, and its text alternative.
DRAWN = """() => [...document.querySelectorAll(".plot")].map((plot) =>
  [plot.querySelectorAll(".scatterlayer .point, .hm image, .column-cell").length, plot.ariaLabel])"""
AXE = "axe.run().then(({ violations }) => violations.map((v) => [v.id, v.nodes[0].html]))"


@pytest.mark.parametrize("link", LINKS)
def test_no_link_gives_a_console_error_or_an_empty_plot(tab, link):
    assert tab.go(link) == "ready"
    plots = tab.page.evaluate(DRAWN)
    assert len(plots) == len(figures(link))
    assert all(marks and len(description) > 20 for marks, description in plots)


@pytest.mark.parametrize(
    "look",
    [{"color_scheme": "light"}, {"color_scheme": "dark", "viewport": {"width": 360, "height": 740}, "has_touch": True}],
    ids=["light desk", "dark phone"],
)
def test_every_view_is_accessible_and_fits_the_screen(host, new_tab, look):
    tab = new_tab(**look)
    tab.open(host.home + "#fs=8000&f=1000&f=1234.5")
    tab.page.evaluate((node.node_modules(with_checkers=True) / "axe-core/axe.min.js").read_text(encoding="utf-8"))
    others = [
        "tour=integer",
        "n=2^53&f=1e15&pin=n%3D32",
        "f=" + "x" * 300 + "&zoom=y",
        "plot=z",
        "view=measure&start=9",
    ]
    for link in [*(f"view={view}&f=3.3&f=7" for view in VIEWS), *others]:
        tab.go(link)
        tab.page.evaluate("for (const part of document.querySelectorAll('details')) part.open = true")
        assert tab.page.evaluate(AXE) == [], link
        assert tab.page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth"), link
    tab.go("n=32")
    paper = tab.page.evaluate("document.getElementById('spectrum-plot')._fullLayout.paper_bgcolor")
    assert ("255, 255, 255" in paper or paper == "#ffffff") == (look["color_scheme"] == "light")


def test_a_finger_moves_the_slider_and_picks_a_bin(host, new_tab):
    tab = new_tab(viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    tab.open(host.home)
    tab.page.tap("[data-field=f] [type=range]", position={"x": 30, "y": 15})
    tab.settled()
    assert float(tab.page.input_value("#f")) < 5
    box = tab.page.locator("#spectrum-plot .trace:has(.point)").first.locator(".point").nth(20).bounding_box()
    tab.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    tab.page.wait_for_url("**k=20*", timeout=10_000)
