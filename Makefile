# Each target sets up what it needs in .venv. PYTHON=python3.12 chooses the interpreter.
export PYTHON
RUN := .venv/bin/python -m
# How many tests run at once. JOBS=0 runs them in pytest's own process.
JOBS := logical

.PHONY: demo test lint docs gazebo

demo:
	@scripts/venv.sh
	@scripts/demo.sh

# A sourced ROS brings pytest plugins of its own, which break under a newer pytest. It may bring the
# tools themselves too, and then .venv has no script for them: hence `python -m`.
# The tests start Python hundreds of times, so they get bytecode even where Python would write none.
test:
	@scripts/venv.sh test,dask
	@$(RUN) compileall -q esc_seeker benchmarks
	PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 $(RUN) pytest -p pytest_timeout -p xdist.plugin \
	  --numprocesses $(JOBS) --maxprocesses 4 --dist worksteal $(ARGS)

lint:
	@scripts/venv.sh lint,dask
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) mypy launch/sim.launch.py
	$(RUN) mypy launch/robot.launch.py

docs:
	@scripts/venv.sh docs
	$(RUN) zensical build --strict --clean

gazebo:
	@scripts/venv.sh
	$(RUN) esc_seeker.gazebo.install
