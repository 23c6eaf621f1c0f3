#!/bin/sh
# Adds the program in this folder to the user's application menu, and opens projects with it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$share/applications" "$share/icons/hicolor/scalable/apps" "$share/mime/packages"
cp "$here/creepfit.svg" "$share/icons/hicolor/scalable/apps/"
cp "$here/creepfit.xml" "$share/mime/packages/"
{
    grep -v '^Exec=' "$here/creepfit.desktop"
    printf 'Exec="%s/creepfit" %%F\n' "$here"
} > "$share/applications/creepfit.desktop"
if command -v update-mime-database > /dev/null; then
    update-mime-database "$share/mime"
fi
echo "creepfit is in the application menu."
