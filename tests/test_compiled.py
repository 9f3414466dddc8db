"""What a user sees of the compiler."""

from sumo_intersafe.experiments.executors import process_pool
from sumo_intersafe.geometry import bodies, contacts


def test_the_processes_of_a_pool_say_once_that_they_compile(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "0")
    with process_pool(2) as pool:
        for future in [pool.submit(module.load_kernels) for module in (bodies, contacts)]:
            future.result()
    assert capfd.readouterr().err.count("compiling") == 1
