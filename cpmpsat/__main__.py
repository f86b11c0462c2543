from cpmpsat.cli import main

main(prog_name="cpmpsat")
