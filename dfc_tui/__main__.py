from dfc_tui.cli.main import main

main()
