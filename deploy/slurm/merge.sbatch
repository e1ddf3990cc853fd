#!/bin/sh
#SBATCH --job-name=borrowfuzz-merge
set -eu
exec "$BORROWFUZZ" merge --db "$2" --fail-on new "$1"/*.db
