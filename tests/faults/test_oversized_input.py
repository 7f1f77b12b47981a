"""Input past each limit, sent to a real server that has little memory and processor time to spare."""

import sys

import psutil
import pytest

from tests.support.large import CASHFLOW, oversized


@pytest.mark.system
@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_each_limit_refuses_by_name_before_the_work_or_the_memory_is_spent(deployment):
    server = deployment.serve(workers=0)
    server.client.post(CASHFLOW + "/table?rate=0.05", content="flows\n-1\n2\n").raise_for_status()
    memory = server.memory_info().data + 400 * 2**20
    server.rlimit(psutil.RLIMIT_DATA, (memory, memory))
    for setting, route, body in oversized():
        # This stops a server that has set about the work. The `refusals` benchmark times them.
        server.rlimit(psutil.RLIMIT_CPU, (int(sum(server.cpu_times()[:2])) + 15, psutil.RLIM_INFINITY))
        reply = server.client.post(route, content=body)
        assert reply.status_code in (413, 422), (setting, reply.text)
        assert setting in reply.json()["detail"]
    assert len(server.client.get("/v1/cases").json()["items"]) == 1
