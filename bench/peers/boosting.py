"""Fits scikit-learn's HistGradientBoostingClassifier at its defaults, or the peer that is asked for.

Reads records with an `answer`, and the names of their features, as JSON. Prints the figures as JSON.
"""

import json
import sys
import time

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import LogisticRegressionCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC


def columns_of(records: list, name: str) -> list:
    cells = [record[name] for record in records]
    levels = sorted({cell for cell in cells if isinstance(cell, str)})
    if levels:
        return [[cell == level for cell in cells] for level in levels]
    return [[np.nan if cell is None else cell for cell in cells]]


def main() -> None:
    job = json.load(sys.stdin)
    records, count = job["train"] + job["test"], len(job["train"])
    x = np.array([column for name in job["features"] for column in columns_of(records, name)], float).T
    y = np.array([record["answer"] for record in records])
    model = HistGradientBoostingClassifier(random_state=0)
    if "landmarks" in job:
        features = Nystroem(gamma=job["gamma"], n_components=job["landmarks"], random_state=0)
        model = make_pipeline(features, LinearSVC(C=job["C"], dual=False))
    if "logistic" in job:
        model = LogisticRegressionCV(Cs=[1e-4, 1e-3, 1e-2, 1], cv=3, max_iter=300)
    start = time.perf_counter()
    model.fit(x[:count], y[:count])
    seconds = time.perf_counter() - start
    print(json.dumps({"accuracy": 100 * model.score(x[count:], y[count:]), "seconds": seconds}))


if __name__ == "__main__":
    main()
