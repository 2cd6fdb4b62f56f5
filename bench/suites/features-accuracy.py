"""Reads each file with MNE, computes in float64 what Prodrome was asked for, and prints each kind's worst error as JSON."""
import json
import sys
import warnings

import mne
import numpy as np

sys.path.insert(0, "test/features/fixtures")
from reference import features, first_sample

READERS = {"edf": mne.io.read_raw_edf, "bdf": mne.io.read_raw_bdf, "vhdr": mne.io.read_raw_brainvision}

warnings.simplefilter("ignore")
worst = {}
for file in json.load(open(sys.argv[1])):
    raw = READERS[file["path"].lower().split(".")[-1]](file["path"], verbose="error")
    x = raw.get_data(picks=file["indexes"], start=first_sample(file["skipped"], raw.info["sfreq"])) * 1e6
    for kind, rows in file["rows"].items():
        ours = np.array(rows, dtype=float)
        expected = features(x, raw.info["sfreq"], kind, file["window"], file["window"])[: len(ours)]
        errors = np.abs(ours - expected)
        if kind == "spectrogram":
            errors *= np.log(10)
        elif "correlation" not in kind and kind != "coherence":
            errors = np.where(errors == 0, 0, errors / np.abs(expected))
        # A value that is null here and not there is an error of the worst sort.
        errors = np.where(np.isfinite(expected), np.nan_to_num(errors, nan=1e9), 0)
        count, error, where = worst.get(kind, (0, 0, ""))
        found = (float(errors.max()), file["path"].split("/")[-1])
        worst[kind] = (count + int(np.isfinite(expected).sum()), *max((error, where), found))
print(json.dumps(worst))
