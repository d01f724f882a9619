import sys

import pytest

from chestlab.errors import InputError
from chestlab.parallel import meanwhile, on_cores
from tests.support import shell


def test_workers_import_ahead_and_are_the_ones_that_work_later():
    code = """if True:
        import gc, sys
        from chestlab.parallel import importing, on_cores, run_parallel
        with on_cores(2), importing(in_workers=["sklearn.ensemble"]):
            paused = not gc.isenabled()
        with on_cores(2):
            ready = list(run_parallel(lambda name: name in sys.modules, ["sklearn.ensemble"] * 20))
        print(paused, gc.isenabled(), any(ready), "sklearn" in sys.modules)
    """
    assert shell(sys.executable, "-c", code).split() == ["True", "True", "True", "False"]


def test_importing_leaves_every_process_at_its_priority():
    code = """if True:
        import os
        from chestlab.parallel import importing, on_cores, run_parallel
        before = os.nice(0)
        for cores in (1, 2):
            with on_cores(cores):
                with importing(in_workers=["json"]):
                    pass
                print(*{nice - before for nice in run_parallel(os.nice, [0] * 20)})
    """
    assert shell(sys.executable, "-c", code).split() == ["0", "0"]


def test_ctrl_c_while_the_workers_start_prints_nothing():
    code = """if True:
        import os, signal, time
        from chestlab.parallel import importing, on_cores
        os.setsid(), os.dup2(1, 2), signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            with on_cores(2), importing(in_workers=["json"]):
                time.sleep(0.1)
                os.killpg(0, signal.SIGINT)
                time.sleep(30)
        except KeyboardInterrupt:
            print("stopped")
    """
    assert shell(sys.executable, "-c", code) == "stopped\n"


def test_a_command_may_start_outside_the_main_thread():
    code = """if True:
        from concurrent.futures import ThreadPoolExecutor
        from chestlab.parallel import importing
        def start():
            with importing(in_workers=["json"]):
                return "started"
        print(ThreadPoolExecutor().submit(start).result())
    """
    assert shell(sys.executable, "-c", code) == "started\n"


def test_workers_work_while_the_body_runs(tmp_path):
    code = f"""if True:
        import pathlib, time
        from chestlab.parallel import meanwhile, on_cores
        files = [pathlib.Path({str(tmp_path)!r}, name) for name in ("a", "bb", "ccc", "dddd", "eeeee")]
        with on_cores(2), meanwhile(lambda file: file.write_text(file.name), files) as sizes:
            deadline = time.monotonic() + 60
            while not (done := all(file.exists() for file in files)) and time.monotonic() < deadline:
                time.sleep(0.01)
        print(done, *sizes)
    """
    assert shell(sys.executable, "-c", code) == "True 1 2 3 4 5\n"


def test_an_error_in_the_body_or_in_the_work_is_raised():
    with pytest.raises(KeyError, match="body"), meanwhile(abs, [-1]):
        raise KeyError("body")
    with pytest.raises(ValueError, match="work"), meanwhile(int, ["work"]):
        pass


def test_no_cores_is_refused():
    with pytest.raises(InputError, match="jobs is 0"):
        on_cores(0)
