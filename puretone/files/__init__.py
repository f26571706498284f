"""WAV, NPY and text tables in; text, CSV, JSON, WAV and test vectors out."""
