"""One function per action, taking the actor. Pages and API both call these."""
