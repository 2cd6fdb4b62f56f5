"""The other side of learners.js: `make` writes the data, and a learner's name times it on them, on one thread."""
import json
import sys
import time
import warnings

import numpy as np
from sklearn.datasets import make_classification
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC, LinearSVC

folder, task, train, test, columns = *sys.argv[1:3], *map(int, sys.argv[3:])
if task == "make":
    x, y = make_classification(train + test, columns, n_informative=30, n_redundant=70, weights=[0.8], random_state=0)
    ((x - x.mean(0)) / x.std(0)).astype("<f4").tofile(f"{folder}/inputs")
    y.astype("u1").tofile(f"{folder}/labels")
    print(json.dumps(True))
    sys.exit()

warnings.simplefilter("ignore")
x, y = np.fromfile(f"{folder}/inputs", "<f4").reshape(-1, columns), np.fromfile(f"{folder}/labels", "u1")
model = {
    "logistic": LogisticRegression(C=1),
    "linear-svm": LinearSVC(C=0.01, loss="hinge"),
    "rbf-svm": SVC(C=1, gamma="auto"),
    "neighbours": KNeighborsClassifier(15),
    "forest": RandomForestClassifier(100, random_state=0),
}[task]
start = time.process_time()
model.fit(x[:train], y[:train])
scores = model.decision_function(x[train:]) if hasattr(model, "decision_function") else model.predict_proba(x[train:])[:, 1]
print(json.dumps({"seconds": time.process_time() - start, "auc": roc_auc_score(y[train:], scores)}))
