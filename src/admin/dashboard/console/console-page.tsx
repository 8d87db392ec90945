import './console.css'
import { useEffect, useMemo, useState } from 'preact/hooks'
import type { Span } from '../../../protocol/text/codes.ts'
import type { ConsoleLine } from '../../contract.ts'
import { subscribe } from '../client/socket.ts'
import { formatClock } from '../format.ts'
import { texts } from '../texts.ts'
import { Icon } from '../ui/icon.tsx'
import { Empty, Page, Pending } from '../ui/layout.tsx'
import { SearchField } from '../ui/search-field.tsx'
import { useTail } from '../ui/use-tail.ts'
import { CommandLine } from './command-line.tsx'
import { styledSpans } from './styled-text.ts'

interface Line extends ConsoleLine {
  spans: Span[]
  /** In lower case and without codes, to search in. */
  plain: string
  /** How many lines before it were lost in a flood. */
  missed: number
}

const words = texts.console
const MAX_LINES = 2000
/** Beyond these, a line is shown without its colours. */
const MAX_SPANS = 300
/** A server prints its warnings to standard output like the rest. */
const SERVER_LEVEL = /^(?:\[[^\]]*\] )?\[[^\]]*[ /](?:(warn|warning)|error|severe|fatal)\]/

export function ConsolePage() {
  const lines = useLines()
  const [search, setSearch] = useState('')
  const [problemsOnly, setProblemsOnly] = useState(false)
  const tail = useTail(lines ?? [])
  const shown = tail.shown.filter(
    ({ plain, level }) =>
      plain.includes(search.toLowerCase()) && (!problemsOnly || level === 'warn' || level === 'error'),
  )
  useEffect(tail.follow, [search, problemsOnly])

  const filters = (
    <>
      <SearchField label={words.search} value={search} set={setSearch} />
      <button type="button" aria-pressed={problemsOnly} onClick={() => setProblemsOnly(!problemsOnly)}>
        {words.problems}
      </button>
    </>
  )
  return (
    <Page title={words.title} actions={filters} fills>
      <div class="panel terminal">
        <div
          ref={tail.ref}
          class="output"
          role="log"
          aria-label={words.output}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: to be scrolled by keyboard
          tabIndex={0}
          onScroll={() => tail.onScroll() && tail.follow()}
        >
          {!lines && <Pending />}
          {lines && shown.length === 0 && (
            <Empty icon="console" title={lines.length > 0 ? words.noMatch : words.none} />
          )}
          {shown.map((line) => (
            <Row key={line.id} line={line} />
          ))}
        </div>
        {tail.isHeld && (
          <button type="button" class="small to-latest" onClick={tail.follow}>
            <Icon name="down" />
            {texts.toLatest}
          </button>
        )}
        <CommandLine onSent={tail.follow} />
      </div>
    </Page>
  )
}

function useLines(): Line[] | undefined {
  const [lines, setLines] = useState<Line[]>()
  useEffect(() => {
    let lastId: number | undefined
    return subscribe({ type: 'subscribe', topic: 'console' }, (message) => {
      if (message.type !== 'console') return
      if (message.isBacklog) lastId = undefined
      const added = message.lines.map((line) => {
        const missed = lastId === undefined ? 0 : line.id - lastId - 1
        lastId = line.id
        return { ...readLine(line), missed }
      })
      setLines((before = []) => [...(message.isBacklog ? [] : before), ...added].slice(-MAX_LINES))
    })
  }, [])
  return lines
}

function readLine(line: ConsoleLine): Omit<Line, 'missed'> {
  const spans = styledSpans(line.text)
  const text = spans.map((span) => span.text).join('')
  const plain = text.toLowerCase()
  const marked = line.source === 'server' ? SERVER_LEVEL.exec(plain) : null
  const level = marked ? (marked[1] ? 'warn' : 'error') : line.level
  return { ...line, level, plain, spans: spans.length > MAX_SPANS ? [{ text }] : spans }
}

function Row({ line }: { line: Line }) {
  return useMemo(
    () => (
      <div class={`line from-${line.source} ${line.level}`}>
        {line.missed > 0 && <p class="missed">{words.missed(line.missed)}</p>}
        {line.source !== 'server' && <time>[{formatClock(line.time)}] </time>}
        {line.source === 'russet' && <span class="source">[{words.fromRusset}] </span>}
        {line.spans.map(styled)}
      </div>
    ),
    [line],
  )
}

function styled({ text, color, ...style }: Span) {
  const classes = Object.entries(style).flatMap(([name, isOn]) => (isOn ? name : []))
  if (!color && classes.length === 0) return text
  return (
    <span class={classes.join(' ')} style={{ color }}>
      {text}
    </span>
  )
}
