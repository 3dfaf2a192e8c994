"""The process in which the solvers run. It answers pickled requests on its standard input until that is closed.

Solvers overrun their time limits, print, and sometimes crash. In a process of their own they can be killed on time,
and none of that reaches the caller.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import shutil
import signal
import sys
import time
from importlib import import_module
from queue import SimpleQueue
from threading import Thread

from dfvs_break.engine.milp.model import Failure, Outcome, Progress, Request


def serve(folder: str) -> None:
    """Serve requests. `folder` takes all temporary files, and is removed at the end."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.chdir(folder)
    signal.signal(signal.SIGTERM, lambda *_: None)
    requests: SimpleQueue[Request] = SimpleQueue()
    Thread(target=_listen, args=(requests, folder), daemon=True).start()

    def reply(message: Outcome | Progress | Failure | None) -> None:
        with contextlib.suppress(BrokenPipeError):  # the listener is about to end the process
            pickle.dump(message, replies)
            replies.flush()

    with contextlib.suppress(Exception):  # the first request meets the error again, and reports it
        import_module("dfvs_break.engine.milp.pulp_solvers")
    reply(None)  # ready

    model = None
    while True:
        request = requests.get()
        try:
            from dfvs_break.engine.milp.pulp_solvers import MODELS

            deadline = min(request.deadline, time.monotonic() + request.task.seconds)
            if request.columns is not None:
                if model is not None:
                    model.close()
                model = MODELS[request.backend](request.columns)
            assert model is not None
            reply(model.solve(request.rows, request.task, deadline, lambda outcome: reply(Progress(outcome))))
        except Exception as error:  # each solver has errors of its own
            kind = type(error).__name__
            refused = isinstance(error, ImportError | OSError) or kind == "GurobiError"
            reply(Failure(str(error).strip() or kind, refused))


def _listen(requests: SimpleQueue[Request], folder: str) -> None:
    """Pass requests on. When the caller hangs up or dies, end this process at once, even in the middle of a solve."""
    try:
        with os.fdopen(0, "rb", closefd=False) as source:
            while True:
                requests.put(pickle.load(source))
    finally:
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGTERM)  # for CBC, our child
            with contextlib.suppress(ChildProcessError):
                os.wait()
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)
