"""Words that are not suggested until the user has written them: slurs, and the strongest swearing.

Words for the body and for sex are not here. People who are nursed need them.
"""

import re

SLURS = re.compile(
    r"""(nigg(er|a|ah|az)|negro(e|id)?|coon|dark(ie|y)|jigaboo|sambo|pickaninn(y|ie)|golliwog|wog|mulatto(e)?
    |chink|chinam[ae]n|gook|jap|coolie|paki|raghead|towelhead|spick?|wetback|beaner|dago(e)?|wop|kike|yid
    |hymie|kraut|polack|honk(y|ie|ey)|gyp(ped|po)?|pikey|redskin|squaw|injun|kaffir|abo
    |fag(got)?(ry)?|dyke|homo|lesbo|poof(ter)?|trann(y|ie)|shemale|sodomite
    |retard(ed)?|spaz|spastic|mongoloid|midget|cripple
    |whore|slut(ty)?|skank|bitch(e|y|ing)?|cunt|twat|bastard|cocksuck.*|.*fuck.*|.*shit(ty)?|asshole|wanker
    )('?s)?""",
    re.VERBOSE,
)
