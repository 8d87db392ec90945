// Capitals and digits of five by seven dots, so that a legend needs no font file.
import type { Colour } from './colour.ts'
import type { Picture } from './picture.ts'

/** A digit in base 32 for each row, whose highest bit is the left dot. */
const GLYPHS: Record<string, string> = Object.fromEntries(
  `A=ehhvhhh B=uhhuhhu C=ehggghe D=uhhhhhu E=vgguggv F=vgguggg G=ehgnhhf H=hhhvhhh I=e44444e J=72222ic
   K=hikokih L=ggggggv M=hrllhhh N=hhpljhh O=ehhhhhe P=uhhuggg Q=ehhhlid R=uhhukih S=fgge11u T=v444444
   U=hhhhhhe V=hhhhha4 W=hhhllla X=hha4ahh Y=hha4444 Z=v1248gv 0=ehjlphe 1=4c4444e 2=eh1248v 3=u11e11u
   4=26aiv22 5=vgu11he 6=68guhhe 7=v124888 8=ehhehhe 9=ehhf12c ,=0000448 .=00000cc :=0cc0cc0 -=000e000
   _=000000v /=11248gg ?=eh12404`
    .split(/\s+/)
    .map((entry) => entry.split('=')),
)
const DOT = 2

export const LETTER_WIDTH = 6 * DOT
export const LETTER_HEIGHT = 7 * DOT

/** The text must fit. A character that has no glyph becomes a question mark. */
export function write(picture: Picture, text: string, left: number, top: number, colour: Colour): void {
  for (const [index, character] of [...text].entries()) {
    if (character === ' ') continue
    const rows = GLYPHS[character.toUpperCase()] ?? GLYPHS['?']!
    for (let y = 0; y < LETTER_HEIGHT; y++) {
      const dots = Number.parseInt(rows[Math.floor(y / DOT)]!, 32)
      const start = (top + y) * picture.width + left + index * LETTER_WIDTH
      for (let x = 0; x < 5 * DOT; x++) if (dots & (16 >> Math.floor(x / DOT))) picture.set(start + x, colour)
    }
  }
}
