from weaktag_cli.cli import main

main()
