"""All that a person sees: commands, the live app, reports, lessons and the classroom."""

__all__: list[str] = []
