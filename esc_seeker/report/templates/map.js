// Draws one frame of a run. Lengths are in metres and y is up, unless a name says pixels.

const INK = "#1f2933";
const ESTIMATE_COLOUR = "#7b2cbf";
// Among obstacles, a robot drawn too large would seem to touch them.
const LEAST_BODY_PIXELS = { onOpenFloor: 11, amongObstacles: 5 };

class FloorMap {
  constructor(canvas, colours) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    this.colours = colours;
  }

  draw(scene, run, columns, frame) {
    const at = (name) => columns[name]?.[frame] ?? NaN;
    this.aim(scene.extent, at("x"), at("y"));
    this.drawFloor(scene);
    this.drawPath(columns, run.count - 1, run.colour + "30", 1);
    this.drawPath(columns, frame, run.colour, 1.6);
    for (let index = 0; `sourceX${index}` in columns; index++) {
      const isDecoy = run.decoys.includes(index);
      this.drawSource(at(`sourceX${index}`), at(`sourceY${index}`), run.radius, isDecoy);
    }
    this.drawEllipse(...["X", "Y", "Major", "Minor", "Angle"].map((part) => at(`ellipse${part}`)));
    const least = LEAST_BODY_PIXELS[scene.outlines.length ? "amongObstacles" : "onOpenFloor"];
    this.drawRobot(run, at, least);
    this.drawScale();
  }

  // The view slides along when the robot nears its edge.
  aim([left, right, bottom, top], x, y) {
    const sidePixels = this.canvas.clientWidth || 1;
    const size = Math.round(sidePixels * devicePixelRatio);
    this.canvas.width = this.canvas.height = size;
    this.side = right - left;
    this.pixel = this.side / sidePixels;
    const margin = 0.045 * this.side;
    const follow = (low, at) => Math.min(Math.max(low, at + margin - this.side), at - margin);
    [this.left, this.bottom] = [follow(left, x), follow(bottom, y)];
    const scale = size / this.side;
    this.pen.setTransform(scale, 0, 0, -scale, 0, size);
    this.pen.lineJoin = this.pen.lineCap = "round";
  }

  // A canvas works in 32-bit numbers, too coarse for coordinates such as UTM's.
  local(x, y) {
    return [x - this.left, y - this.bottom];
  }

  stroke(colour, widthPixels) {
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = widthPixels * this.pixel;
    this.pen.stroke();
  }

  fill(colour) {
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  line(points) {
    this.pen.beginPath();
    for (const point of points) this.pen.lineTo(...point);
  }

  circle(x, y, radius) {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
  }

  get gridStep() {
    return 10 ** Math.floor(Math.log10(this.side / 2));
  }

  drawFloor(scene) {
    const { pen, side, gridStep } = this;
    if (scene.picture?.complete) {
      pen.save();
      pen.translate(...this.local(scene.extent[0], scene.extent[3]));
      pen.scale(1, -1);
      pen.drawImage(scene.picture, 0, 0, side, side);
      pen.restore();
    }
    pen.beginPath();
    for (let offset = -gridStep; offset < side + gridStep; offset += gridStep) {
      const [x, y] = [offset - (this.left % gridStep), offset - (this.bottom % gridStep)];
      pen.moveTo(x, 0);
      pen.lineTo(x, side);
      pen.moveTo(0, y);
      pen.lineTo(side, y);
    }
    this.stroke(INK + "14", 1);
    for (const outline of scene.outlines) {
      this.line(outline.corners.map((corner) => this.local(...corner)));
      this.fill(outline.tall ? this.colours.tall : this.colours.low);
    }
  }

  drawPath({ x, y }, last, colour, widthPixels) {
    this.pen.beginPath();
    for (let index = 0; index <= last; index++) {
      this.pen.lineTo(x[index] - this.left, y[index] - this.bottom);
    }
    this.stroke(colour, widthPixels);
  }

  drawSource(sourceX, sourceY, radius, isDecoy) {
    const [x, y] = this.local(sourceX, sourceY);
    this.circle(x, y, isDecoy ? 0 : radius);
    this.pen.setLineDash([4 * this.pixel, 4 * this.pixel]);
    this.stroke(INK + "80", 1);
    this.pen.setLineDash([]);
    const star = Array.from({ length: 11 }, (_, index) => {
      const [reach, angle] = [(index % 2 ? 4.2 : 10) * this.pixel, (index * Math.PI) / 5];
      return [x + reach * Math.sin(angle), y + reach * Math.cos(angle)];
    });
    this.line(star);
    this.fill(isDecoy ? "white" : this.colours.source);
    this.stroke(INK, 0.8);
  }

  drawEllipse(centreX, centreY, major, minor, angle) {
    if (Number.isNaN(centreX)) return;
    const [x, y] = this.local(centreX, centreY);
    const arm = 5 * this.pixel;
    this.pen.beginPath();
    this.pen.ellipse(x, y, major, minor, angle, 0, 2 * Math.PI);
    this.fill(ESTIMATE_COLOUR + "1c");
    this.stroke(ESTIMATE_COLOUR, 1);
    for (const [dx, dy] of [[arm, 0], [0, arm]]) {
      this.line([[x - dx, y - dy], [x + dx, y + dy]]);
      this.stroke(ESTIMATE_COLOUR, 1.6);
    }
  }

  // True to scale, unless it would be too small to see.
  drawRobot({ robot, colour }, at, leastPixels) {
    const { pen, pixel } = this;
    const zoom = Math.max(1, (leastPixels * pixel) / robot.body);
    const [body, arm, wheel] = [robot.body * zoom, robot.arm * zoom, robot.wheel * zoom];
    pen.save();
    pen.translate(...this.local(at("x"), at("y")));
    pen.rotate(at("yaw") || 0);
    this.circle(0, 0, body);
    this.fill("white");
    this.stroke(colour, 1.5);
    if (!Number.isNaN(at("yaw"))) {
      for (const side of [-0.5, 0.5]) {
        const across = side * robot.track * zoom;
        this.line([[-wheel, across], [wheel, across]]);
        this.stroke(INK, 2);
      }
      this.line([[0.9 * body, 0], [0.25 * body, 0.4 * body], [0.25 * body, -0.4 * body]]);
      this.fill(colour);
      this.drawEstimate(at("estimate"), arm + 26 * pixel);
      const tip = [arm * Math.cos(at("arm")), arm * Math.sin(at("arm"))];
      this.line([[0, 0], tip]);
      this.stroke(INK, 1.6);
      this.circle(...tip, 2.8 * pixel);
      this.fill(this.colours.source);
      this.stroke(INK, 1);
    }
    pen.restore();
  }

  drawEstimate(angle, length) {
    if (Number.isNaN(angle)) return;
    const [head, colour] = [7 * this.pixel, ESTIMATE_COLOUR];
    this.pen.save();
    this.pen.rotate(angle);
    this.line([[0, 0], [length - head, 0]]);
    this.stroke(colour, 1.6);
    this.line([[length, 0], [length - head, head / 2], [length - head, -head / 2]]);
    this.fill(colour);
    this.pen.restore();
  }

  drawScale() {
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.font = "12px system-ui, sans-serif";
    this.pen.fillStyle = INK;
    this.pen.fillText(`grid ${+this.gridStep.toPrecision(1)} m`, 8, this.canvas.clientWidth - 7);
  }
}
