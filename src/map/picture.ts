import { encode } from 'fast-png'
import type { Colour } from './colour.ts'

/** What is left of a picture after the way back from a worker. */
export type Pixels = Pick<Picture, 'width' | 'height' | 'data'>

/** Transparent at first. A pixel's place is `y * width + x`. */
export class Picture {
  readonly width: number
  readonly height: number
  /** Red, green, blue and alpha. */
  readonly data: Uint8Array

  constructor(width: number, height: number) {
    this.width = width
    this.height = height
    this.data = new Uint8Array(width * height * 4)
  }

  colourAt(at: number): Colour {
    return (this.data[at * 4]! << 16) | (this.data[at * 4 + 1]! << 8) | this.data[at * 4 + 2]!
  }

  alphaAt(at: number): number {
    return this.data[at * 4 + 3]!
  }

  set(at: number, colour: Colour, alpha = 255): void {
    const { data } = this
    data[at * 4] = colour >> 16
    data[at * 4 + 1] = colour >> 8
    data[at * 4 + 2] = colour
    data[at * 4 + 3] = alpha
  }

  /** What falls outside is cut off. */
  paste({ width, height, data }: Pixels, left: number, top: number): void {
    const [from, to] = [Math.max(-left, 0), Math.min(width, this.width - left)]
    for (let y = Math.max(-top, 0); y < Math.min(height, this.height - top) && from < to; y++) {
      const row = data.subarray((y * width + from) * 4, (y * width + to) * 4)
      this.data.set(row, ((top + y) * this.width + left + from) * 4)
    }
  }

  /** Each pixel is as opaque as the most opaque of its four, so that a lone chunk never fades away. */
  halved(): Picture {
    const half = new Picture(this.width / 2, this.height / 2)
    const { data } = this
    const row = this.width * 4
    for (let y = 0, to = 0; y < half.height; y++) {
      for (let at = y * 2 * row, end = at + row; at < end; at += 8, to += 4) {
        const a = data[at + 3]!
        const b = data[at + 7]!
        const c = data[at + row + 3]!
        const d = data[at + row + 7]!
        const weight = a + b + c + d
        if (weight === 0) continue
        for (let channel = 0, from = at; channel < 3; channel++, from++) {
          const sum =
            data[from]! * a + data[from + 4]! * b + data[from + row]! * c + data[from + row + 4]! * d
          half.data[to + channel] = sum / weight + 0.5
        }
        half.data[to + 3] = Math.max(a, b, c, d)
      }
    }
    return half
  }

  toPng(): Uint8Array {
    return encode(this)
  }
}
