"""Reading and writing recordings. Each format's module gives its rules.

A binary file whose recorder was killed is read to its last whole part, and one whose header claims more
than it holds is refused. A fault deep in a file is raised when reading reaches it.
"""

from emgd.recordings.formats import open_recording
from emgd.recordings.reader import Reader, Track
from emgd.recordings.recording import Recording, UnknownRate
from emgd.recordings.writer import Writer

__all__ = ["Reader", "Recording", "Track", "UnknownRate", "Writer", "open_recording"]
