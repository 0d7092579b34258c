import gc

from relest.execution.driver import inputs
from relest.execution.driver.scratch import Scratch
from relest.execution.pool import pool_of_ids


def test_a_packed_folder_gives_the_driver_what_a_copy_gives(tmp_path):
    (tmp_path / "a" / "empty").mkdir(parents=True)
    for name in ("a/b", "a-b", "a0", "é \udcff"):
        (tmp_path / name).write_bytes(b"\0" + name[:1].encode())
    (tmp_path / "a0").chmod(0o755)
    (tmp_path / "link").symlink_to("a/b")
    copied, packed = Scratch("/top", "name"), Scratch("/top", "name")
    copied.add_copy(tmp_path, copied.working_folder)
    packed.add_packed(Scratch.pack(tmp_path), packed.working_folder)
    assert packed.encode() == copied.encode()


def test_inputs_are_read_once_a_pool_and_go_with_it(tmp_path):
    first, second = pool_of_ids(["1"]), pool_of_ids(["1"])
    empty = inputs.packed_inputs(first, tmp_path)
    assert inputs.packed_inputs(first, tmp_path) is empty
    (tmp_path / "new").write_text("")
    assert [path for path, _ in inputs.packed_inputs(second, tmp_path).entries] == [b"/new"]
    del second
    gc.collect()
    assert not inputs._latest
