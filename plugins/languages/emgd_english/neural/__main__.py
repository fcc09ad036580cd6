"""The helper process. Its argument is the model's folder."""

import sys
from pathlib import Path

from emgd.models import serve
from emgd_english.neural.search import Search

if __name__ == "__main__":
    search = Search(Path(sys.argv[1]))
    serve(lambda request: search.guesses(*request), background=True)
