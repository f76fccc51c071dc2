"""Run many methods on many instances: read a config, plan its runs, execute them, store each."""
