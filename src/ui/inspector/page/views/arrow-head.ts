import type { Point } from '../../chart-picture.ts';

const LENGTH = 7;
const HALF_WIDTH = 3.5;

/** The path of a triangle whose point is at `tip`, on a line that comes from `from`. */
export function arrowHead(from: Point, tip: Point): string {
  const angle = Math.atan2(tip.y - from.y, tip.x - from.x);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const corner = (side: number): string => `${tip.x - LENGTH * cos + side * sin} ${tip.y - LENGTH * sin - side * cos}`;
  return `M${tip.x} ${tip.y}L${corner(HALF_WIDTH)}L${corner(-HALF_WIDTH)}z`;
}
