"""From bins or samples back to tones, and the FFT checker."""
