"""Times vectorised NumPy and SciPy on an EDF file of 400 Hz. `read FILE` leaves FILE.npy for `compute FILE`. Prints JSON."""
import json
import sys
import time

import numpy as np
import scipy
from scipy import fft, signal

RATE = 400
BANDS = [(0.1, 4), (4, 8), (8, 12), (12, 30), (30, 80), (80, 180)]


def batches(x, seconds, size):
    """Windows by channels by samples, a few windows at a time: that stays in cache, and is faster than all at once."""
    windows = x.reshape(len(x), -1, seconds * RATE).transpose(1, 0, 2)
    return (windows[first : first + size] for first in range(0, len(windows), size))


def fft_bands(x):
    edges = [round(low * 20) for low, _ in BANDS] + [180 * 20]
    return [np.add.reduceat(np.abs(fft.rfft(w)), edges, axis=-1)[..., :-1] for w in batches(x, 20, 2)]


def filter_bank(x):
    filters = [signal.butter(4, band, "band", fs=RATE, output="sos") for band in BANDS]
    # Single precision misses the tolerance in the two lowest bands only.
    filters = filters[:2] + [sos.astype(np.float32) for sos in filters[2:]]
    rows = []
    for w in batches(x, 20, 2):
        centred = w - w.mean(-1, keepdims=True)
        filtered = (signal.sosfilt(sos, centred) for sos in filters)
        rows.append(np.stack([np.einsum("wcs,wcs->wc", y, y) / y.shape[-1] for y in filtered], -1))
    return rows


def correlation(x):
    a, b = np.triu_indices(len(x), 1)
    rows = []
    for w in batches(x, 20, 2):
        centred = w - w.mean(-1, keepdims=True)
        products = centred @ centred.transpose(0, 2, 1)
        norms = np.sqrt(np.einsum("wcc->wc", products))
        rows.append(products[:, a, b] / (norms[:, a] * norms[:, b]))
    return rows


def coherence(x):
    a, b = np.triu_indices(len(x), 1)
    taper = signal.get_window("hann", 256).astype(np.float32)
    rows = []
    for w in batches(x, 10, 2):
        frames = np.lib.stride_tricks.sliding_window_view(w, 256, -1)[:, :, ::128]
        spectra = fft.rfft((frames - frames.mean(-1, keepdims=True)) * taper)[..., :109]
        spectra = np.ascontiguousarray(spectra.transpose(0, 3, 1, 2))
        cross = spectra @ spectra.conj().transpose(0, 1, 3, 2)
        power = np.einsum("wfcc->wfc", cross).real
        rows.append((np.abs(cross[..., a, b]) ** 2 / (power[..., a] * power[..., b])).transpose(0, 2, 1))
    return rows


def best_of(work):
    """Of at least three runs, and as many as fit in a second."""
    times = []
    while len(times) < 3 or sum(times) < 1:
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


task, path = sys.argv[1:]
if task == "read":
    import mne

    seconds, x = best_of(lambda: (mne.io.read_raw_edf(path, verbose="error").get_data() * 1e6).astype(np.float32))
    np.save(path + ".npy", x)
    results = {"seconds": seconds, "version": mne.__version__}
else:
    x = np.load(path + ".npy")
    results = {"version": f"NumPy {np.__version__}, SciPy {scipy.__version__}"}
    for kind in (fft_bands, filter_bank, correlation, coherence):
        seconds, rows = best_of(lambda: kind(x))
        total = float(np.abs(np.concatenate(rows)).sum(dtype=float))
        results[kind.__name__.replace("_", "-")] = {"seconds": seconds, "sum": total}
print(json.dumps(results))
