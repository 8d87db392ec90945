// `russet peel --dry-run --image`
import type { Target } from '../edit/target.ts'
import { checkImagePath } from '../map/image.ts'
import { drawLegendImage, type Kind, type Style } from '../map/legend-image.ts'
import { REASON_LABELS } from '../peel/report.ts'
import { KEEP_REASONS, type KeepReason, REMOVE, type Verdicts, verdictFor } from '../peel/verdicts.ts'
import { runLongTask } from './long-task.ts'
import { fail, print, warn } from './output.ts'
import { describeImage } from './world/image.ts'

// Okabe and Ito's colours, which stay apart in the common kinds of colour blindness.
const VERMILION = 0xd55e00
const BLUE = 0x0072b2
const SKY = 0x56b4e9
const GREEN = 0x009e73
const YELLOW = 0xf0e442
const PURPLE = 0xcc79a7
const WHITE = 0xe8e8e8

/** Reasons of one sort share a colour. Only what would go is hatched. */
const STYLES: Record<KeepReason, Style> = {
  inhabited: { colour: BLUE, pattern: 'plain' },
  recent: { colour: BLUE, pattern: 'dotted' },
  margin: { colour: SKY, pattern: 'plain' },
  protected: { colour: GREEN, pattern: 'plain' },
  forced: { colour: GREEN, pattern: 'dotted' },
  query: { colour: GREEN, pattern: 'rows' },
  spawn: { colour: YELLOW, pattern: 'plain' },
  player: { colour: YELLOW, pattern: 'dotted' },
  portal: { colour: YELLOW, pattern: 'rows' },
  'end-island': { colour: YELLOW, pattern: 'columns' },
  structure: { colour: PURPLE, pattern: 'plain' },
  entity: { colour: PURPLE, pattern: 'dotted' },
  unreadable: { colour: WHITE, pattern: 'plain' },
  'no-counter': { colour: WHITE, pattern: 'dotted' },
  oversized: { colour: WHITE, pattern: 'rows' },
  'query-unknown': { colour: WHITE, pattern: 'columns' },
}

const KINDS: Kind[] = [
  { level: REMOVE, label: 'Would go', colour: VERMILION, pattern: 'hatched' },
  ...KEEP_REASONS.map((reason) => ({
    level: verdictFor(reason),
    label: `Kept, ${REASON_LABELS[reason]}`,
    ...STYLES[reason],
  })),
]

/** Collects the verdicts of a peel, and then draws a picture of each dimension that has chunks. */
export class PeelImages {
  readonly #path: string
  readonly #judged: { target: Target; verdicts: Verdicts }[] = []

  constructor(path: string) {
    checkImagePath(path)
    this.#path = path
  }

  readonly add = (target: Target, verdicts: Verdicts): void => {
    if (verdicts.regions().some(({ slots }) => slots.some(Boolean))) this.#judged.push({ target, verdicts })
  }

  async draw(threads: number | undefined, stream: NodeJS.WritableStream): Promise<void> {
    if (this.#judged.length === 0) warn('no chunk was judged, so there is no picture')
    const taken = new Set<string>()
    for (const { target, verdicts } of this.#judged) {
      const regions = verdicts.regions().map(({ region, slots }) => ({ region, levels: slots }))
      const path = this.#freePath(target, taken)
      const report = await runLongTask('Drawing', (task) =>
        drawLegendImage(target, { regions, kinds: KINDS }, path, { threads, ...task }),
      )
      if (report.interrupted) {
        fail(`the drawing of ${path} was interrupted`)
        return
      }
      print(describeImage(report), stream)
    }
  }

  /** The first has the name that was given, and the others their dimension's before the extension. */
  #freePath({ dimension }: Target, taken: Set<string>): string {
    const name = dimension.id.replace(/^minecraft:/, '').replace(/[^\w-]/g, '_')
    let path = this.#path
    for (let count = 1; taken.has(path); count++) {
      path = this.#path.replace(/\.png$/i, `.${name}${count > 1 ? `-${count}` : ''}$&`)
    }
    taken.add(path)
    return path
  }
}
