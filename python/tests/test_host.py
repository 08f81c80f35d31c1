"""The module inside a process that has other things to do, and the command."""

import _thread
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import textwrap
import threading
from pathlib import Path

import mso
import pytest

# Its automaton has 2^60 states.
EXPLOSIVE = "var2 P;\nex1 x: x in P & x + 60 in P;"
COMMAND = shutil.which("mso", path=sysconfig.get_path("scripts"))


def test_a_limit_names_its_reason_and_place():
    query = mso.parse(EXPLOSIVE, timeout=0.05).main
    with pytest.raises(mso.LimitError) as caught:
        query.automaton()
    assert (caught.value.reason, caught.value.line) == ("timeout", 2)
    assert query.example(timeout=60).length == 61


def test_memory_counts_from_the_start_of_a_call():
    ballast = b"x" * (300 << 20)
    assert mso.parse(EXPLOSIVE.replace("60", "12")).main.automaton(max_memory="64M").states == 4097
    with pytest.raises(mso.LimitError) as caught:
        mso.parse(EXPLOSIVE).main.automaton(max_memory="32M")
    assert caught.value.reason == "memory" and ballast


@pytest.fixture
def ctrl_c():
    """Python's usual handler, which it does not install in a shell's background job."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_another_thread_runs_and_can_interrupt(ctrl_c):
    query = mso.parse(EXPLOSIVE).main
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        query.automaton(timeout=60)
    assert mso.sat("var1 x; x = 2;") == {"x": 2}


def test_what_one_thread_made_outlives_it_and_is_freed_by_another():
    made = []

    def work(size):
        assert size == 0 or made.pop().count(size) == 1
        made.append(mso.parse(f"var1 x; x = {size};").main.automaton())

    for size in range(200):
        thread = threading.Thread(target=work, args=[size])
        thread.start()
        thread.join()
    assert [it.sample(200) for it in made] == [[{"x": 199}]]


@pytest.mark.parametrize("route", ["load", "include", "transducer"])
def test_a_slow_pipe_is_read_once(route):
    source, sink = os.pipe()
    path = f"/dev/fd/{source}"
    first, rest = ("input u8; output u8;", "start s;") if route == "transducer" else ("false;", "true;")
    os.write(sink, first.encode())
    threading.Timer(0.1, lambda: (os.write(sink, rest.encode()), os.close(sink))).start()
    if route == "transducer":
        assert mso.Transducer.load(path).input == "u8"
    else:
        program = mso.load(path) if route == "load" else mso.parse(f'include "{path}";', allow_files=True)
        assert program.main.check().verdict == "unsatisfiable"
    os.close(source)


def test_a_panic_is_an_exception():
    with pytest.raises(mso.InternalError, match="on request"):
        mso._native.panic()


def test_the_sweep_in_the_docs_runs_on_a_local_cluster(tmp_path):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    script, shown = re.search(r"## Dask.*?```python\n(.*?)```\n+```\n(.*?)```", page, re.S).groups()
    (tmp_path / "sweep.py").write_text(script)
    assert subprocess.check_output([sys.executable, "sweep.py"], cwd=tmp_path, text=True) == shown


def test_the_command_has_its_exit_codes():
    for command in ([COMMAND], [sys.executable, "-m", "mso"]):
        done = subprocess.run([*command, "sat", "-e", "var1 x; x < x;"], capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (1, "unsatisfiable\n")
    points = subprocess.check_output([COMMAND, "scale", "chain", "--from", "2", "--to", "3"], text=True)
    assert points.count("satisfiable") == 2


def test_the_names_are_loaded_by_their_first_use_and_not_by_the_command():
    for first_use in ["from mso import *; check", "mso.Edge", "mso.__version__", "assert 'sat' in dir(mso)"]:
        script = f"""import sys, mso.__main__
assert "mso._values" not in sys.modules
{first_use}
assert mso.sat("true;") and not hasattr(mso, "satt")"""
        subprocess.run([sys.executable, "-c", script], check=True)


def run_script(script):
    """In an interpreter of its own, at the top of the checkout."""
    environment = {name: value for name, value in os.environ.items() if name != "OXIDD_STACK_SIZE"}
    environment["MALLOC_ARENA_TEST"] = "512"  # as many heaps as glibc allows for 64 processors
    command = [sys.executable, "-W", "ignore", "-c", textwrap.dedent(script)]
    subprocess.run(command, check=True, cwd=Path(__file__).parents[2], env=environment)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
@pytest.mark.parametrize(("kilobytes", "threads"), [(4_000_000, 8), (900_000, 1)])
@pytest.mark.parametrize("before_the_limit", ["", "mso.check"])
def test_diagrams_fit_under_a_limit_on_addresses(kilobytes, threads, before_the_limit):
    run_script(f"""
        import mso, resource, subprocess
        from concurrent.futures import ThreadPoolExecutor
        {before_the_limit}
        resource.setrlimit(resource.RLIMIT_AS, ({kilobytes} << 10,) * 2)
        assert "on a & ~b" in str(mso.parse("a U b", logic="ltlf").main.automaton())
        escape = mso.Transducer.load("formulas/transducers/html-escape.st")
        with ThreadPoolExecutor({threads}) as pool:
            assert all(pool.map(escape.equiv, [escape] * 64))
        assert b"OXIDD" not in subprocess.check_output("env")
    """)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_child_that_is_forked_while_the_names_are_loaded_runs():
    run_script("""
        import mso, os, signal, sys, threading
        is_loading, is_forking = threading.Event(), threading.Event()

        class Delay:
            def find_spec(name, *_):
                if name == "mso._values":
                    is_loading.set()
                    is_forking.wait()

        sys.meta_path.insert(0, Delay)
        os.register_at_fork(before=is_forking.set)
        threading.Thread(target=lambda: mso.check).start()
        is_loading.wait()
        if os.fork() == 0:
            signal.alarm(60)  # in place of a hang
            os._exit(mso.sat("var1 x; x = 7;")["x"])
        assert os.waitstatus_to_exitcode(os.wait()[1]) == 7
    """)


def test_no_call_imports_a_module_that_a_fork_could_leave_half_done():
    run_script("""
        import mso, sys
        mso.check
        loaded = set(sys.modules)
        program = mso.load("formulas/arbiter.mso", max_memory="1G")
        tree = mso.parse("ws2s; var1 x; x = root;").main
        copy = mso.Transducer.load("formulas/transducers/html-escape.st")
        for it in (*program.prove(), tree.check(), tree.tree_automaton(), mso.sat("a", logic="ltlf"), copy):
            repr(it), getattr(it, "_repr_html_", str)()
        copy.run("é<")
        assert set(sys.modules) == loaded, set(sys.modules) - loaded
    """)


def test_ltlf2dfa_runs_on_the_link(tmp_path):
    assert not Path(COMMAND).with_name("mona").exists()
    subprocess.run([COMMAND, "link-mona", tmp_path], check=True, capture_output=True)
    script = "from ltlf2dfa.parser.ltlf import LTLfParser; print(LTLfParser()('a U b').to_dfa())"
    environment = {**os.environ, "PATH": str(tmp_path)}
    dot = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert '1 -> 1 [label="a & ~b"];' in dot
