"""Look inside the page of a replay."""

import base64
import gzip
import json
import re


def data_in(path):
    packed = re.search(r'atob\("(.*?)"\)', path.read_text("utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))
