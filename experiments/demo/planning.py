from experiments.demo.stage import Stage


def fill(stage: Stage) -> None:
    pass
