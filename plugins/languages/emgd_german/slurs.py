"""Words that are not suggested until the user has written them: slurs, and the strongest swearing.

Words for the body and for sex are not here. People who are nursed need them.
"""

import re

SLURS = re.compile(
    r"""(neger.*|nigg(er|a)|bimbo|mohr|mulatte|kanac?ke|kaffer|zigeuner.*|polacke|itaker|schlitzauge|kümmeltürke
    |kameltreiber|ziegenficker|musel|judensau|saujude?|itzig|untermensch|asylant|rothaut|fidschi
    |schwuchtel|tunte|homo|transe|kampflesbe|schwanzlutscher|fag(got)?
    |spast[i]?|spacko?|mongo(loid)?|krüppel|missgeburt|behindi|schwachsinnige|liliputaner
    |hure|hurens(o|ö)hn|nutte|schlampe|flittchen|fotze|votze|bitch|bastard|wichser|arschl(o|ö)ch
    |.*fick(e|en|er|st|t|te|ten)?|.*fuck.*
    )(e|en|er|ern|n|s|in|innen)?
    """,
    re.VERBOSE,
)
