"""Jobs side by side. Shares are compared within one run, so a busy machine does not matter."""

from tests.app.service import until
from tests.app.workloads import ENDLESS, SAMPLED


def work(service, job):
    return service.get(f"{job['url']}/history")["work"]


def test_jobs_get_like_shares_however_long_their_tasks_are(service, hubs):
    bands = ([0.01, 0.02], [0.15, 0.3], [1, 2])
    jobs = [service.start(graph_id=hubs, **SAMPLED, sweet_spot=band) for band in bands]
    until(lambda: sum(work(service, job) for job in jobs) > 12)
    works = [work(service, job) for job in jobs]
    # In the order of a plain queue the first would get a hundredth of the last one's share.
    assert min(works) > max(works) / 4


def test_a_job_behind_long_tasks_is_served(service, hubs):
    long = service.start(graph_id=hubs, **ENDLESS | {"fraction": 0.5, "sweet_spot": [100, 200]})
    until(lambda: len(service.workers("busy")) == 2)
    other = service.start(graph_id=hubs, **SAMPLED, sweet_spot=[0.01, 0.02])
    until(lambda: service.status(other)["total"]["high"] and work(service, other) > 0.5)
    until(lambda: service.status(long)["tasks"]["stopped"])
    assert service.status(long)["status"] == "running"
