"""Runs trials on a Dask cluster, whose scheduler gives a lost worker's trials to the others."""

import asyncio
import sys
from concurrent.futures import CancelledError, ThreadPoolExecutor

from reproduce.study.errors import BadInput, RunFailed
from reproduce.study.trials.threads import Finished
from reproduce.study.trials.trial import Trial

_ANSWER_SECONDS = 5


def require_scheduler(address: str) -> None:
    """Dask's client would wait for ever on a port that is open but silent."""
    from distributed import Security, rpc  # slow to import, and most runs do without

    async def identify() -> str:
        async with rpc(address, connection_args=Security().get_connection_args("client")) as peer:
            return (await peer.identity())["type"]

    try:
        with ThreadPoolExecutor(1) as pool:  # a notebook's own thread already has an event loop
            kind = pool.submit(asyncio.run, asyncio.wait_for(identify(), _ANSWER_SECONDS)).result()
        if kind != "Scheduler":
            raise ValueError(f"it is a {kind}")
    except Exception as error:  # another program's answer can break the protocol in any way
        raise BadInput(
            f"no Dask scheduler answers at {address} ({str(error) or 'timed out'}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from None


def run_on_cluster(trials: list[Trial], address: str) -> Finished:
    from distributed import Client, KilledWorker, as_completed

    require_scheduler(address)
    with Client(address, timeout=_ANSWER_SECONDS, set_as_default=False) as client:
        if not client.nthreads():
            print(f"Waiting for a worker: start one with `dask worker {address}`", file=sys.stderr)
        waiting = dict(zip(client.map(Trial.run, trials, pure=False), trials, strict=True))
        try:
            for batch in as_completed(waiting, loop=client.loop).batches():
                for future, measured in zip(batch, client.gather(batch), strict=True):
                    yield waiting.pop(future), measured
        except KilledWorker:
            raise RunFailed("one trial was running each time that several workers died") from None
        except (CancelledError, OSError):
            raise RunFailed(f"the scheduler at {address} was lost. Run again to resume.") from None
