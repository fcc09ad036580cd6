"""Words that are not suggested until the user has written them: slurs, and the strongest swearing.

Words for the body and for sex are not here. People who are nursed need them.
"""

import re

SLURS = re.compile(
    r"""(n[eè]gre(sse)?|n[eé]gresse|n[eé]gro|nigg(er|a)|bamboula|bougnoule?|bicot|crouille|raton|youpin|youtre
    |chinetoque|niakou[eé]|bridé|m[eé]t[eè]que|rital|polack|boche|schleu|romanichel|mul[aâ]tre
    |p[eé]d[eé]|pd|p[eé]dale|tapette|tarlouze|tantouze|tafiole|fiotte|gouine|travelo|sodomite|fag(got)?
    |mongolien(ne)?|gogol|triso|attard[eé]|nabot
    |pute|putain|p[eé]tasse|poufiasse|salope|garce|catin|connard|connasse|encul.*|enfoir[eé]|b[aâ]tard|fdp|ntm
    |niqu(e|er|ez|é)|bitch|.*fuck.*
    )(e|s|es)?
    """,
    re.VERBOSE,
)
