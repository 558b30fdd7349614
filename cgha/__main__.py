"""`python -m cgha`"""

from cgha.cli.main import main

main()
