"""Times one GridSearchCV. Reads the data, folds and grid as JSON, and prints the result as JSON."""

import json
import sys
import time
import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, PredefinedSplit
from sklearn.svm import SVC, LinearSVC


def main() -> None:
    job = json.load(sys.stdin)
    x, y = np.array(job["x"]), np.array(job["y"])
    is_linear = "gamma" not in job["grid"]
    model = LinearSVC(multi_class="crammer_singer", random_state=0) if is_linear else SVC()
    search = GridSearchCV(model, job["grid"], cv=PredefinedSplit(job["folds"]), refit=False)
    warnings.simplefilter("ignore", ConvergenceWarning)
    times: list[float] = []
    while len(times) < 3 and sum(times) < job["longSeconds"]:
        start = time.perf_counter()
        search.fit(x, y)
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "accuracy": search.best_score_}))


if __name__ == "__main__":
    main()
