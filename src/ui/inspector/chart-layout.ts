import elkjs, { type ElkExtendedEdge, type ElkNode } from 'elkjs';
import { isWithin, parentOf } from '../../model/actors/state-paths.ts';
import type { ChartRecord } from '../../trace/format.ts';
import {
  hasArrow,
  innerRows,
  labelLines,
  LINE_HEIGHT,
  PADDING,
  titleWidthOf,
  widthOf,
  type Arrow,
  type Box,
  type ChartLayout,
  type Layouts,
} from './chart-picture.ts';

/** The space that a chart has on a laptop. Of the layouts tried, the one that fills it best is kept. */
const PANE = { width: 1040, height: 470 };
const TITLE_HEIGHT = 26;
/** A larger chart would keep ELK, and so the server, busy for too long. */
const LARGEST = { states: 200, transitions: 400 };

const LAYERED = {
  'elk.algorithm': 'layered',
  'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
  'elk.edgeRouting': 'ORTHOGONAL',
  'elk.spacing.nodeNode': '18',
  'elk.spacing.edgeNode': '12',
  'elk.spacing.edgeLabel': '0',
  'elk.spacing.edgeEdge': '8',
  'elk.spacing.nodeSelfLoop': '14',
  'elk.layered.spacing.nodeNodeBetweenLayers': '11',
  'elk.layered.spacing.edgeNodeBetweenLayers': '9',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '6',
  'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
};

const STYLES = [{ 'elk.direction': 'RIGHT' }, { 'elk.direction': 'DOWN' }];

function graphOf(chart: ChartRecord, style: Readonly<Record<string, string | undefined>>): ElkNode {
  const { states, transitions } = chart;
  const idOf = (path: string): string => `state ${states.findIndex((state) => state.path === path)}`;
  const links = transitions.flatMap((transition, index) =>
    hasArrow(chart, transition) ? transition.targets.map((target) => ({ transition, index, target })) : [],
  );

  const nodeOf = (path: string, type: string, isInsideLayered: boolean): ElkNode => {
    const rows = innerRows(chart, path);
    const width = Math.max(titleWidthOf(chart, path), ...rows.map(({ x, text }) => x + widthOf(text))) + 2 * PADDING;
    const height = TITLE_HEIGHT + (rows.at(-1)?.y ?? 0);
    const inner = states.filter((state) => state.path !== '' && parentOf(state.path) === path);
    if (inner.length === 0) return { id: idOf(path), width, height };

    // Regions that no arrow joins are laid out each by itself, and packed like boxes.
    const staysInRegion = ({ transition, target }: (typeof links)[number]): boolean =>
      inner.some((region) =>
        [transition.source, target].every((end) => isWithin(end, region.path) && end !== region.path),
      );
    const isPacked = !isInsideLayered && type === 'parallel' && links.every(staysInRegion);
    const node = {
      id: idOf(path),
      children: inner.map((state) => nodeOf(state.path, state.type, !isPacked)),
      edges: [] as ElkExtendedEdge[],
      layoutOptions: {
        ...(isPacked
          ? { 'elk.algorithm': 'rectpacking', 'elk.aspectRatio': '2.2', 'elk.spacing.nodeNode': '10' }
          : { ...LAYERED, ...style }),
        'elk.padding': `[top=${height + 2},left=${PADDING},bottom=${PADDING},right=${PADDING}]`,
        'elk.nodeSize.constraints': 'MINIMUM_SIZE',
        // ELK turns the minimum of a nested node with the direction.
        'elk.nodeSize.minimum': style['elk.direction'] === 'DOWN' && isInsideLayered ? `(0,${width})` : `(${width},0)`,
      },
    };
    const initial = inner.find((state) => state.initial);
    if (initial) {
      node.children.unshift({
        id: `dot ${node.id}`,
        width: 1,
        height: 1,
        layoutOptions: { 'elk.layered.layering.layerConstraint': 'FIRST' },
      });
      node.edges.push({ id: `initial ${node.id}`, sources: [`dot ${node.id}`], targets: [idOf(initial.path)] });
    }
    if (isPacked || isInsideLayered) return node;
    for (const [serial, { transition, index, target }] of links.entries()) {
      if (!isWithin(transition.source, path)) continue;
      const lines = labelLines(transition);
      const labels = [
        {
          text: lines.join(' '),
          width: Math.max(...lines.map(widthOf)) + 6,
          height: LINE_HEIGHT * lines.length + 2,
          layoutOptions: { 'elk.edgeLabels.inline': 'true' },
        },
      ];
      node.edges.push({
        id: `transition ${index} ${serial}`,
        sources: [idOf(transition.source)],
        targets: [idOf(target)],
        labels,
      });
    }
    return node;
  };
  const layoutOptions = {
    'elk.json.shapeCoords': 'ROOT',
    'elk.json.edgeCoords': 'ROOT',
    'elk.padding': '[top=0,left=0,bottom=0,right=0]',
  };
  return {
    id: 'picture',
    layoutOptions: { ...layoutOptions, 'elk.algorithm': 'box' },
    children: [nodeOf('', states[0]!.type, false)],
  };
}

const boxOf = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box => ({ x, y, width, height });

function layoutOf(graph: ElkNode): ChartLayout {
  const boxes: Box[] = [];
  const arrows: Arrow[] = [];
  const visit = (node: ElkNode): void => {
    const [kind, index] = node.id.split(' ');
    if (kind === 'state') boxes[Number(index)] = boxOf(node);
    for (const { id, sections = [], labels } of node.edges ?? []) {
      const [role, transition] = id.split(' ');
      const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
        startPoint,
        ...bendPoints,
        endPoint,
      ]);
      arrows.push(
        role === 'initial' ? { points } : { transition: Number(transition), points, label: boxOf(labels?.[0] ?? {}) },
      );
    }
    node.children?.forEach(visit);
  };
  visit(graph);
  return { boxes, arrows };
}

const fit = ({ boxes: [whole] }: ChartLayout): number =>
  Math.min(1.1, PANE.width / whole!.width, PANE.height / whole!.height);

/** Places each chart's states and arrows. A chart that is too large, or that ELK cannot place, is left out, and the page says so. */
export async function layOutCharts(charts: Iterable<ChartRecord>): Promise<Layouts> {
  const elk = new elkjs.default();
  const layouts: [string, ChartLayout][] = [];
  for (const chart of charts) {
    if (chart.states.length > LARGEST.states || chart.transitions.length > LARGEST.transitions) continue;
    let best: ChartLayout | undefined;
    for (const style of STYLES) {
      if (best && fit(best) >= 1) break;
      const layout = await elk.layout(graphOf(chart, style)).then(layoutOf, () => undefined);
      if (layout && (best === undefined || fit(layout) > fit(best))) best = layout;
    }
    if (best) layouts.push([chart.name, best]);
  }
  return layouts;
}
