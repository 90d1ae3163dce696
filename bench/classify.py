"""Times scikit-learn's pipeline on a CSV file with no header, whose last column is the label.

Reads the file's path and the grids as JSON, and prints the figures as JSON.
"""

import csv
import json
import resource
import sys
import time
import warnings

import numpy as np
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import ConvergenceWarning
from sklearn.impute import SimpleImputer
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC, LinearSVC


def main() -> None:
    job = json.load(sys.stdin)
    start = time.perf_counter()
    with open(job["file"], newline="") as file:
        rows = [row for row in csv.reader(file, skipinitialspace=True) if row]
    table = np.array(rows, dtype=object)
    x, y = table[:, :-1], table[:, -1].astype(str)
    numbers = [j for j, cell in enumerate(x[0]) if cell.isdigit()]
    texts = [j for j in range(x.shape[1]) if j not in numbers]
    x[:, numbers] = x[:, numbers].astype(float)

    encode = ColumnTransformer(
        [
            ("numbers", make_pipeline(SimpleImputer(strategy="median"), StandardScaler()), numbers),
            ("texts", OneHotEncoder(handle_unknown="ignore"), texts),
        ]
    )
    # The primal solver is by far the quicker one on a table of this shape.
    linear = LinearSVC(dual=False)
    grid = [{"model": [linear], "model__C": job["linear"]}] + [
        {"model": [SVC()], "model__C": [c], "model__gamma": [gamma]} for c, gamma in job["rbf"]
    ]
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    search = GridSearchCV(Pipeline([("encode", encode), ("model", linear)]), grid, cv=folds)
    warnings.simplefilter("ignore", ConvergenceWarning)
    search.fit(x, y)
    figures = {
        "seconds": time.perf_counter() - start,
        "accuracy": search.best_score_,
        "peak MB": round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6),
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
