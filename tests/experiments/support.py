from crossdock.experiments.runner import Experiment
from crossdock.experiments.task import execute


class InProcess:
    def run(self, tasks):
        yield from map(execute, tasks)


def prepare(folder, text, **more):
    (folder / "study.toml").write_text(text)
    return Experiment.prepare(folder / "study.toml", out=folder / "out", **more)
