"""A deployment whose processes start in a tenth of the time, as forks of one that has imported everything."""

import multiprocessing
import os
import sys

import psutil

from app.api.app import api_routes
from pppval.__main__ import main
from tests.support.processes import Deployment

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload([__name__, "app.cli.server", "app.store.migrate", "scipy.stats"])
api_routes()


def _become(arguments, environment, log):
    os.environ.clear()
    os.environ.update(environment)
    with log.open("ab") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    sys.argv[1:] = arguments
    main()


class ForkingDeployment(Deployment):
    def start(self, *arguments, **settings):
        fork = _CONTEXT.Process(target=_become, args=(arguments, self.environment(**settings), self.log))
        self.log.touch()
        fork.start()
        process = psutil.Process(fork.pid)
        process.poll, process.wait = lambda: fork.exitcode, fork.join
        self._started.append(process)
        return process
