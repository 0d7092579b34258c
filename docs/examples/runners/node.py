"""A script for Node.js, whose heap is held to the subject's memory limit."""

from relest.execution.driver.launch import Launch, on_path
from relest.execution.driver.runner import DriverRunner


class NodeRunner(DriverRunner):
    tools = ("node",)
    overhead_mb = 2048

    def launch(self, top: str) -> Launch:
        node, heap_mb = on_path("node"), self.harness.limits.memory_mb
        command = (str(node), f"--max-old-space-size={heap_mb}", f"{top}/program/{self.program.executable}")
        mounts = {"program": self.program.folder.resolve()}
        return Launch(str(node), command, heap_mb + self.overhead_mb, interpreter=node, mounts=mounts)


RUNNER = NodeRunner
