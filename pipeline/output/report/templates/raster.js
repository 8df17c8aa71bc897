// A depth-buffered rasteriser on a plain canvas: it needs no WebGL, and it prints.
class Raster {
  constructor(width, height, colours) {
    Object.assign(this, {width, height, colours});
    this.image = new ImageData(width, height);
    this.image.data.fill(255);
    this.depth = new Float32Array(width * height).fill(-Infinity);
    this.value = new Float32Array(width * height);
    this.cell = new Int32Array(width * height).fill(-1);
    this.limits = [0, 1];
  }

  paint(pixel, depth, value, cell, light) {
    const [low, high] = this.limits, data = this.image.data, colours = this.colours;
    const entry = 3 * Math.max(0, Math.min(255, Math.floor(256 * (value - low) / (high - low))));
    this.depth[pixel] = depth;
    this.value[pixel] = value;
    this.cell[pixel] = cell;
    for (let channel = 0; channel < 3; channel++) {
      data[4 * pixel + channel] = light * (value === value ? colours[entry + channel] : 190);
    }
  }

  // `seen` holds x, y and depth in pixels for each point; a, b and c are offsets into it.
  triangle(seen, a, b, c, atA, atB, atC, cell) {
    const x0 = seen[a], y0 = seen[a + 1], z0 = seen[a + 2];
    const ux = seen[b] - x0, uy = seen[b + 1] - y0, uz = seen[b + 2] - z0;
    const vx = seen[c] - x0, vy = seen[c + 1] - y0, vz = seen[c + 2] - z0;
    const area = ux * vy - uy * vx;
    if (!area) return;
    const facing = Math.abs(area) / Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, area);
    const light = 0.68 + 0.32 * facing;
    const left = Math.max(0, Math.ceil(x0 + Math.min(0, ux, vx)));
    const right = Math.min(this.width - 1, x0 + Math.max(0, ux, vx));
    const bottom = Math.min(this.height - 1, y0 + Math.max(0, uy, vy));
    for (let y = Math.max(0, Math.ceil(y0 + Math.min(0, uy, vy))); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const s = ((x - x0) * vy - (y - y0) * vx) / area;
        const t = ((y - y0) * ux - (x - x0) * uy) / area;
        if (s < -1e-6 || t < -1e-6 || s + t > 1 + 1e-6) continue;
        const pixel = y * this.width + x, depth = z0 + s * uz + t * vz;
        if (depth > this.depth[pixel]) {
          this.paint(pixel, depth, atA + s * (atB - atA) + t * (atC - atA), cell, light);
        }
      }
    }
  }

  dot(x, y, depth, radius, value, cell, outlined) {
    const lastRow = Math.min(this.height - 1, y + radius);
    const lastColumn = Math.min(this.width - 1, x + radius);
    for (let row = Math.max(0, Math.ceil(y - radius)); row <= lastRow; row++) {
      for (let column = Math.max(0, Math.ceil(x - radius)); column <= lastColumn; column++) {
        const off = Math.hypot(column - x, row - y) / radius, pixel = row * this.width + column;
        const front = depth + radius * (3 - off);
        if (off <= 1 && front > this.depth[pixel]) {
          this.paint(pixel, front, value, cell, outlined && off > 0.65 ? 0.35 : 1);
        }
      }
    }
  }

  // Calls visit(x, y, depth, share) at each pixel along a line.
  walk(seen, a, b, visit) {
    const [dx, dy, dz] = [0, 1, 2].map(axis => seen[b + axis] - seen[a + axis]);
    const steps = Math.min(4 * this.width, Math.ceil(Math.max(Math.abs(dx), Math.abs(dy), 1)));
    for (let step = 0; step <= steps; step++) {
      const share = step / steps;
      visit(seen[a] + share * dx, seen[a + 1] + share * dy, seen[a + 2] + share * dz, share);
    }
  }

  edge(seen, a, b) {
    this.walk(seen, a, b, (x, y, depth) => {
      const column = Math.round(x), pixel = Math.round(y) * this.width + column;
      if (column >= 0 && column < this.width && depth + 2 >= this.depth[pixel]) {
        this.image.data.fill(50, 4 * pixel, 4 * pixel + 3);
      }
    });
  }
}
