import type { Socket } from 'node:net'
import { messageOf, RussetError } from '../protocol/errors.ts'
import { type Frame, MAX_FRAME_LENGTH } from '../protocol/frame.ts'
import { FrameDecoder } from '../protocol/frame-decoder.ts'
import { FrameEncoder } from '../protocol/frame-encoder.ts'
import type { Direction, State } from '../protocol/states.ts'
import { writeLent } from './shared-buffers.ts'

/** How long a closed connection waits for its peer to read the last bytes and hang up. */
const LINGER_MS = 10_000
/** A full socket pauses its source, but nothing pauses a plugin. */
const MAX_UNSENT_BYTES = 32 * 2 ** 20

/** Deals with what one side sends in one state. */
export interface Handler {
  readonly state: State
  readonly maxFrameLength?: number
  /** Later frames wait for a returned promise. An error, thrown or rejected, fails the connection. */
  onFrame(frame: Frame): Promise<void> | void
}

/** Reads what precedes the first frame. */
export interface Preamble {
  /** Keeps the connection open for an answer after the peer has finished sending, as netcat does. */
  readonly owesAnswer: boolean
  /** Returns the bytes with which the frames begin, once it is done. A thrown error fails the connection. */
  onBytes(chunk: Buffer): Buffer | undefined
}

/** A socket that speaks in frames. The two directions change state apart, each after its own marker packet. */
export class Connection {
  /** The state in which the peer will read the next packet sent. Received packets are in the handler's. */
  outboundState: State = 'handshaking'
  /** Resolves, with the error if there was one, once nothing more will be handled or sent. */
  readonly closed: Promise<unknown>
  readonly #socket: Socket
  readonly #stallMs: number
  readonly #decoder: FrameDecoder
  readonly #encoder = new FrameEncoder()
  #resolveClosed!: (cause: unknown) => void
  #handler: Handler | undefined
  #detour: Handler['onFrame'] | undefined
  #preamble: Preamble | undefined
  #relayTarget: Connection | undefined
  /** The connection whose packets are written here, and which is therefore paused while this one is full. */
  #source: Connection | undefined
  #deadline: NodeJS.Timeout | undefined
  /** Runs for as long as the socket is full. */
  #stallTimer: NodeJS.Timeout | undefined
  #isClosed = false
  #isThrottled = false
  #isHandlerBusy = false
  #isFlushScheduled = false
  #peerHasEnded = false

  constructor(socket: Socket, inbound: Direction, stallMs: number) {
    this.#socket = socket
    this.#stallMs = stallMs
    this.#decoder = new FrameDecoder(inbound)
    this.closed = new Promise((resolve) => {
      this.#resolveClosed = resolve
    })
    socket.setNoDelay(true)
    socket.on('data', (chunk: Buffer) => this.#receive(chunk))
    socket.on('drain', () => this.#clearStall())
    socket.on('error', (error) => this.close(error))
    socket.on('end', () => {
      this.#peerHasEnded = true
      if (this.#preamble?.owesAnswer) return
      if (!this.#isHandlerBusy || this.#decoder.unreadLength === 0) this.close()
    })
    socket.on('close', () => {
      if (!this.#peerHasEnded) this.close()
    })
  }

  get isClosed(): boolean {
    return this.#isClosed
  }

  get isRelayed(): boolean {
    return this.#relayTarget !== undefined
  }

  /** The state in which the handler takes the next frame. */
  get inboundState(): State | undefined {
    return this.#handler?.state
  }

  /** Retires the current handler. The next frame goes to the new one, even if it has already arrived. */
  setHandler(handler: Handler): void {
    this.#handler = handler
    this.#decoder.maxFrameLength = handler.maxFrameLength ?? MAX_FRAME_LENGTH
  }

  /** Gives received frames to `detour`, from where they reach the handler through `handle`. */
  setDetour(detour: Handler['onFrame'] | undefined): void {
    this.#detour = detour
  }

  handle(frame: Frame): void {
    try {
      const work = this.#handler?.onFrame(frame)
      if (work) void this.#waitFor(work)
    } catch (error) {
      this.#handlerFailed(error)
    }
  }

  setPreamble(preamble: Preamble): void {
    this.#preamble = preamble
  }

  enableEncryption(secret: Buffer): void {
    this.#decoder.enableEncryption(secret)
    this.#encoder.enableEncryption(secret)
  }

  setCompression(threshold: number): void {
    this.#decoder.threshold = threshold
    this.#encoder.threshold = threshold
  }

  /** For a socket that reads into a shared buffer, and so has no `data` events. */
  receiveLent(lent: Buffer): void {
    const target = this.#relayTarget
    if (target && !this.#isClosed) writeLent(lent, target.#socket, (bytes) => target.#write(bytes))
    else this.#receive(Buffer.from(lent))
  }

  /** Sends a packet: its id and fields. */
  send(packet: Buffer): void {
    if (this.#isClosed) return
    this.#encoder.send(packet)
    this.#scheduleFlush()
  }

  forward(frame: Frame): void {
    if (this.#isClosed) return
    this.#encoder.forward(frame)
    this.#scheduleFlush()
  }

  /** Makes `source` read no faster than this connection's peer does, and frees the previous source. */
  setSource(source: Connection | undefined): void {
    if (this.#source) this.#source.#setThrottled(false)
    this.#source = source
    if (source) source.#setThrottled(this.#stallTimer !== undefined)
  }

  /** From here on, copies bytes both ways unread until either side closes. Neither may be encrypted by us. */
  relayWith(other: Connection): void {
    this.#relayTo(other)
    other.#relayTo(this)
  }

  /** Fails the connection unless the deadline is replaced or cleared in time. `task` completes "took too long". */
  setDeadline(ms: number, task: string): void {
    this.clearDeadline()
    if (this.#isClosed) return
    this.#deadline = setTimeout(() => this.fail(new RussetError('timeout', `took too long ${task}`)), ms)
  }

  restartDeadline(): void {
    this.#deadline?.refresh()
  }

  clearDeadline(): void {
    clearTimeout(this.#deadline)
    this.#deadline = undefined
  }

  /** Sends what is queued and hangs up. */
  close(cause?: unknown): void {
    if (this.#isClosed) return
    this.#flush()
    this.#isClosed = true
    this.clearDeadline()
    this.#clearStall()
    this.#resolveClosed(cause)
    const socket = this.#socket
    if (socket.destroyed) return
    // Unread input would make the system reset the connection, and the peer would lose the last packets.
    socket.end().resume()
    const linger = setTimeout(() => socket.destroy(), LINGER_MS).unref()
    socket.once('close', () => clearTimeout(linger))
  }

  /** Hangs up on a peer that knows no frames, with these last bytes. */
  closeWith(bytes: Buffer): void {
    this.#write(bytes)
    this.close()
  }

  /** Hangs up without waiting for the peer. */
  destroy(cause?: unknown): void {
    this.close(cause)
    this.#socket.destroy()
  }

  /** Sees each frame before the handler does, and may throw. */
  protected check(_frame: Frame): void {}

  /** Ends a connection whose peer broke the protocol or missed a deadline. */
  protected fail(error: unknown): void {
    this.destroy(error)
  }

  #receive(chunk: Buffer): void {
    if (this.#isClosed) return
    if (this.#relayTarget) this.#relayTarget.#write(chunk)
    else if (this.#preamble) this.#readPreamble(this.#preamble, chunk)
    else {
      this.#decoder.push(chunk)
      this.#handleFrames()
    }
  }

  #readPreamble(preamble: Preamble, chunk: Buffer): void {
    try {
      const rest = preamble.onBytes(chunk)
      if (!rest) return
      this.#preamble = undefined
      this.#receive(rest)
    } catch (error) {
      this.fail(error)
    }
  }

  #handleFrames(): void {
    try {
      while (this.#handler && !this.#isHandlerBusy && !this.#isClosed) {
        const frame = this.#decoder.next()
        if (!frame) break
        this.check(frame)
        const work = this.#detour ? this.#detour(frame) : this.#handler.onFrame(frame)
        if (work) void this.#waitFor(work)
      }
    } catch (error) {
      this.#handlerFailed(error)
    }
    if (this.#peerHasEnded && !this.#isHandlerBusy) this.close()
  }

  async #waitFor(work: Promise<void>): Promise<void> {
    this.#isHandlerBusy = true
    this.#updateFlow()
    await work.catch((error) => this.#handlerFailed(error))
    this.#isHandlerBusy = false
    this.#updateFlow()
    this.#handleFrames()
  }

  #handlerFailed(error: unknown): void {
    if (!(error instanceof RussetError)) this.fail(error)
    else
      this.fail(new RussetError(error.code, messageOf(error), { place: this.#handler?.state, cause: error }))
  }

  #relayTo(target: Connection): void {
    this.clearDeadline()
    this.#handler = undefined
    this.#relayTarget = target
    target.setSource(this)
    target.#flush()
    target.#write(this.#decoder.takeUnread())
    void this.closed.then(() => target.close())
  }

  /** The flush runs once the whole batch that is being handled has been queued. */
  #scheduleFlush(): void {
    if (this.#isFlushScheduled) return
    this.#isFlushScheduled = true
    process.nextTick(() => this.#flush())
  }

  #flush(): void {
    if (!this.#isFlushScheduled) return
    this.#isFlushScheduled = false
    this.#write(this.#encoder.takeBatch())
  }

  #write(bytes: Buffer): void {
    const socket = this.#socket
    if (!socket.writable || bytes.length === 0) return
    if (socket.writableLength > MAX_UNSENT_BYTES) {
      this.destroy(new RussetError('stalled', 'reads more slowly than it is sent packets'))
      return
    }
    // A large write reports a full socket even when the system took all of it.
    if (socket.write(bytes) || socket.writableLength === 0 || this.#stallTimer) return
    this.#stallTimer = setTimeout(
      () => this.destroy(new RussetError('stalled', 'stopped reading')),
      this.#stallMs,
    )
    if (this.#source) this.#source.#setThrottled(true)
  }

  #clearStall(): void {
    if (!this.#stallTimer) return
    clearTimeout(this.#stallTimer)
    this.#stallTimer = undefined
    if (this.#source) this.#source.#setThrottled(false)
  }

  #setThrottled(isThrottled: boolean): void {
    this.#isThrottled = isThrottled
    this.#updateFlow()
  }

  #updateFlow(): void {
    if (this.#isClosed) return
    if (this.#isThrottled || this.#isHandlerBusy) this.#socket.pause()
    else this.#socket.resume()
  }
}
