"""What the workers do for this app."""

from fragility.messages import Message
from screening.jobs.kinds import Kind, register
from screening.operations.mail import PASSWORD_MAIL, send_link

register(Kind(PASSWORD_MAIL, Message("Password link by email"), send_link))
