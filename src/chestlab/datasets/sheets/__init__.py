"""From a study's sheet to its recordings: what `Manifest` and `Table` share.

`listing.list_recordings` is the path through: join the other sheets, find each row's files, then say
whose they are. `advice` works out the settings for a sheet that this could not read.
"""
