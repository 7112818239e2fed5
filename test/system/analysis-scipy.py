"""Answers, with SciPy, the cases that analysis-scipy.test.ts sends as JSON on standard input."""

import json
import sys

import numpy as np
from scipy import signal, stats

cases = json.load(sys.stdin)
values = np.array(cases["values"])


def band_pass(case):
    edges = [case["lowHz"], case["highHz"]]
    sos = signal.butter(case["order"] // 2, edges, "bandpass", fs=case["sampleRateHz"], output="sos")
    once = signal.sosfilt(sos, values)
    return signal.sosfilt(sos, once[::-1])[::-1] if case["zeroPhase"] else once


def welch(case):
    return signal.welch(
        values,
        case["sampleRateHz"],
        signal.get_window(case["window"], case["segment"], fftbins=False),
        noverlap=case["overlap"],
        nfft=case["padTo"],
        detrend=False,
    )[1]


trains = cases["trains"]
counts = [np.histogram(times, np.arange(0, cases["toMs"] + 1, 2))[0] for times in trains]
json.dump(
    {
        "filtered": [band_pass(case).tolist() for case in cases["filters"]],
        "spectra": [welch(case).tolist() for case in cases["spectra"]],
        "variation": [stats.variation(np.diff(times)) for times in trains],
        "correlations": np.corrcoef(counts)[np.triu_indices(len(trains), 1)].tolist(),
        "distance": stats.ks_2samp(trains[0], trains[1]).statistic,
    },
    sys.stdout,
)
