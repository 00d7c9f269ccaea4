"""Words that speak of damage or danger."""

import re

# The last line has cracks, danger and damage in Sinhala, Tamil and Nepali.
HARM = re.compile(
    r"crack|damag|danger|hazard|defect|collaps|unsafe|not safe|unstable|unsound|corro[ds]|spall"
    r"|bulg|subsid(ence|ed|ing)|landsl|liquef|dilapidat|deteriorat|condemn|demoli|evacuat|termite"
    r"|\b(rust(ed|y|ing)?|lean(s|ing)?|tilt(s|ed|ing)?|sag(s|ged|ging)?|sinking|rott(en|ing)"
    r"|weak|broken|fall(en|ing)|risk[sy]?|pounding|irregular(ity)?|(soft|open ground) stor\w+"
    r"|short columns?)\b"
    r"|ඉරිතැ|ඉරි තැ|පැලුම්|අනතුර|අවදානම|හානි|விரிசல்|வெடிப்ப|ஆபத்த|அபாய|சேத|चर्क|खतरा|क्षति"
)
_DENIED = re.compile(r"\b(no|without|free of)\b( (?!but\b)\w+){1,5}")


def speaks_of_harm(text: str) -> bool:
    """Of a person's own sentence. "No cracks were seen" does not."""
    return bool(HARM.search(_DENIED.sub("", text.lower())))
