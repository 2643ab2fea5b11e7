import re

# A script without a source, an event handler, or a link that is a script. A block of JSON is not run.
SCRIPT = re.compile(
    r"""<script(?![^>]*\s(?:src=|type="application/json"))|<[a-z][^<>]*\s(?:on[a-z]+=|hx-on)|=["']\s*javascript:""",
    re.IGNORECASE,
)
