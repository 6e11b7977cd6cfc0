"""From what a user passes to checked values, and what is said of those that do not fit.

Other packages get a run's seed and length from here, and the warning for an idle setting.

- `_keywords.py`: the constructor's keywords and their types
- `_gathering.py`: `Arguments`, from keywords, class attributes, a scenario or a checkpoint
- `_compatibility.py`: errors for parameters that do not fit the user's classes
- `_advice.py`: warnings for settings that are unlikely to do what was meant
- `_idle.py`: warnings for settings that nothing reads, as far as `_readers.py` can tell
- `_given_graph.py`: a warning if the user edits `model.network`
"""

from swaynet.model.arguments._gathering import choose_seed, with_run_length
from swaynet.model.arguments._idle import IdleSetting

__all__ = ["IdleSetting", "choose_seed", "with_run_length"]
