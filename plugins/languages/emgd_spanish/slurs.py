"""Words that are not suggested until the user has written them: slurs, and the strongest swearing.

Words for the body and for sex are not here. People who are nursed need them.
"""

import re

SLURS = re.compile(
    r"""(negrata|nigg(er|a)|sudaca|panchito|moraco|moromierda|gitanaco|machupichu|bolita|naco|espaldamojada
    |gabach[oa]|gachup[ií]n|charnego|maqueto|judiada|chinorri|mulat[oa]
    |maric[oa]|maric[oó]n(a|azo|ada)?|mariquita|bujarra|bujarr[oó]n|joto|trolo|sarasa|bollera|tortillera
    |marimacho|travelo|travuco|sodomita|fag(got)?
    |subnormal|mong[oó]lic[oa]|mongolo|retrasad[oa]|tullid[oa]|lisiad[oa]|tarad[oa]|sidos[oa]
    |put[oa]|putit[oa]|zorra|ramera|furcia|golfa|hij(o|ue|ode|a)puta|hdp|cabr[oó]n(a|azo)?|gilipollas|pendej[oa]
    |malparid[oa]|culer[oa]|ching(a|ar|as|ad[oa])|foll(ar|a|o|as|ando|ad[oa])|bitch|.*fuck.*
    )(s|es)?
    """,
    re.VERBOSE,
)
