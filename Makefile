# Each target sets up what it needs in .venv. PYTHON=python3.12 chooses the interpreter.
export PYTHON
BIN := .venv/bin

.PHONY: demo test lint gazebo

demo:
	@scripts/venv.sh
	@scripts/demo.sh

# A sourced ROS brings pytest plugins of its own, which break under a newer pytest.
test:
	@scripts/venv.sh test,dask
	PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 $(BIN)/pytest -p pytest_timeout $(ARGS)

lint:
	@scripts/venv.sh lint,dask
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy launch/sim.launch.py
	$(BIN)/mypy launch/robot.launch.py

gazebo:
	@scripts/venv.sh
	$(BIN)/python -m esc_seeker.gazebo.install
