"""`python -m docs.builder` writes the site into `site/`. Any warning is an error."""

import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

from docs.builder.staging import ROOT, stage

SOURCES = ROOT / "build" / "manual"
SITE = ROOT / "site"

if __name__ == "__main__":
    for folder in (SOURCES, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    stage(SOURCES / "pages")
    options = ["--fail-on-warning", "--quiet", "--conf-dir", str(Path(__file__).parent)]
    # The notebooks' outputs are written beside the site, so it is built among the sources and then moved.
    built = SOURCES / "html"
    status = build_main([*options, "--doctree-dir", str(SOURCES / "doctrees"), str(SOURCES / "pages"), str(built)])
    if status == 0:
        built.rename(SITE)
        print(f"The manual is {SITE / 'index.html'}")
    sys.exit(status)
