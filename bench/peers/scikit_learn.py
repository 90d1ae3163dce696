"""Times one GridSearchCV, or one fit of SVC. Reads the job as JSON, and prints the result as JSON."""

import json
import sys
import time
import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, PredefinedSplit
from sklearn.svm import SVC, LinearSVC


def time_fit(job: dict) -> dict:
    x, y = np.array(job["x"]), np.array(job["y"])
    start = time.perf_counter()
    model = SVC(**job["params"]).fit(x, y)
    seconds = time.perf_counter() - start
    accuracy = model.score(job["xTest"], job["yTest"])
    return {"seconds": seconds, "accuracy": accuracy, "nSupport": len(model.support_)}


def time_search(job: dict) -> dict:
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
    return {"seconds": min(times), "accuracy": search.best_score_}


def main() -> None:
    job = json.load(sys.stdin)
    print(json.dumps(time_search(job) if "grid" in job else time_fit(job)))


if __name__ == "__main__":
    main()
