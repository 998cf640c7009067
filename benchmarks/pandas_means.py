"""The speed benchmark's floor: read a file of votes with pandas, and print each PVS's mean."""

import sys

import pandas as pd

if __name__ == "__main__":
    path = sys.argv[1]
    if path.endswith(".csv"):
        means = pd.read_csv(path).groupby("pvs")["vote"].mean()
    else:
        table = pd.read_csv(path, sep="\t", index_col="PVS File name")
        means = table.drop(columns=["Experiment ID", "SRC ID", "HRC ID"]).mean(axis=1)
    print(means.to_json())
