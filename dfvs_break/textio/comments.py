"""Comment lines in lists of names."""

from __future__ import annotations

import re
from dataclasses import replace

from dfvs_break.textio.source import Text


def blank_comments(text: Text) -> Text:
    """Empty the lines that begin with `#` or `%`, and Excel's `sep=;`. Line numbers stay as they are.

    Where a second name begins with the mark, as in `#12 #7`, it belongs to the names, and only a mark that stands
    alone begins a comment.
    """
    content = (
        re.sub(r"\Asep=.$", "", text.content, flags=re.MULTILINE) if text.content.startswith("sep=") else text.content
    )
    for mark in "#%":
        if (last := content.rfind(mark)) < 0:
            continue
        # Comments mostly stand at the top, so the long rest is not searched.
        end = content.find("\n", last) + 1 or len(content)
        head = content[:end]
        in_names = re.search(
            rf'^[ \t]*+(?!{mark}++\s)[^\s,;|]++(?:[ \t,;|]++|[ \t]++->[ \t]*+)"?{mark}\w', head, re.MULTILINE
        )
        comment = rf"^[ \t]*+{mark}++(?!\S).*" if in_names else rf"^[ \t]*+{mark}.*"
        content = re.sub(comment, "", head, flags=re.MULTILINE) + content[end:]
    return replace(text, content=content)
