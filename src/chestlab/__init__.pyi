from . import dsp as dsp
from .audio import Audio as Audio
from .audio import Event as Event
from .audio import read_audio as read_audio
from .checks.component import check_component as check_component
from .errors import InputError as InputError
from .experiment.sweep import train as train
from .tracking.references import load_model as load_model

__version__: str
