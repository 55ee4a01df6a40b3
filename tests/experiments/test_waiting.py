"""On a cluster, the runs of one instance go to one kind of machine."""

from crossdock.experiments.cluster.waiting import WaitingTasks
from tests.experiments.support import prepare

GRID = '[[runs]]\ninstances = ["Gen_4x2S30", "Gen_5x2S30"]\nmethods = ["M20", "M30", "M10"]'
BOTH = {"fast", "slow"}


def test_each_kind_of_machine_keeps_the_instance_that_it_began(tmp_path):
    waiting = WaitingTasks(prepare(tmp_path, GRID).pending())
    dealt = [(machine, waiting.take(machine, BOTH).problem.name) for machine in ("fast", "slow", "fast", "fast")]
    assert len(set(dealt)) == len({name for _, name in dealt}) == 2
    assert waiting and waiting.take("fast", BOTH) is None


def test_an_instance_passes_on_once_its_machine_is_gone_and_a_lost_run_is_done_again(tmp_path):
    tasks = prepare(tmp_path, GRID).pending()
    waiting = WaitingTasks(tasks)
    waiting.put_back(waiting.take("slow", BOTH))
    assert [waiting.take("fast", {"fast"}) for _ in tasks] == tasks
    assert not waiting
