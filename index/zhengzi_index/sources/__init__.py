"""Finding or fetching the third-party data that the default index is built from."""

from zhengzi_index.sources.gather import Sources, gather
from zhengzi_index.sources.packages import package_file, package_files

__all__ = ["Sources", "gather", "package_file", "package_files"]
