import sys

import pytest

from chestlab.errors import InputError
from chestlab.parallel import on_cores
from tests.support import shell


def test_on_every_core_workers_start_only_for_work_that_repays_them():
    code = """if True:
        import os, time
        from chestlab import parallel
        parallel.WORTH_WORKERS_SECONDS = 1.5
        def here(seconds):
            processes = parallel.run_parallel(lambda s: time.sleep(s) or os.getpid(), seconds)
            return [process == os.getpid() for process in processes]
        with parallel.on_cores(-1):
            print(all(here([0] * 50)), here([1, 0, 0]), any(here([0] * 5)))
    """
    assert shell(sys.executable, "-c", code, LOKY_MAX_CPU_COUNT="2") == "True [True, False, False] False\n"


def test_work_that_stays_in_this_process_starts_no_workers_of_its_own():
    code = """if True:
        import joblib
        from chestlab.parallel import on_cores, run_parallel
        with on_cores(-1):
            print(*run_parallel(joblib.effective_n_jobs, [None]))
    """
    assert shell(sys.executable, "-c", code) == "1\n"


def test_ctrl_c_while_the_workers_start_prints_nothing():
    code = """if True:
        import os, signal, threading, time
        from chestlab.parallel import on_cores, run_parallel
        os.setsid(), os.dup2(1, 2), signal.signal(signal.SIGINT, signal.default_int_handler)
        def interrupt():
            time.sleep(0.1)
            while signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
                time.sleep(0.01)
            os.killpg(0, signal.SIGINT)
        try:
            with on_cores(2):
                threading.Thread(target=interrupt).start()
                list(run_parallel(time.sleep, [30, 30]))
        except KeyboardInterrupt:
            print("stopped")
    """
    assert shell(sys.executable, "-c", code) == "stopped\n"


def test_workers_may_start_outside_the_main_thread():
    code = """if True:
        from concurrent.futures import ThreadPoolExecutor
        from chestlab.parallel import on_cores, run_parallel
        def start():
            with on_cores(2):
                return list(run_parallel(abs, [-1, -2]))
        print(ThreadPoolExecutor().submit(start).result())
    """
    assert shell(sys.executable, "-c", code) == "[1, 2]\n"


def test_no_cores_is_refused():
    with pytest.raises(InputError, match="jobs is 0"):
        on_cores(0)
