// The layout is that of https://sqlite.org/fileformat2.html#the_write_ahead_log

import fs from "node:fs";

const headerSize = 32;
const frameHeaderSize = 24;
const magic = 0x377f0682;

export function readAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, fs.readSync(file, bytes, 0, length, position));
}

/** Pages that were committed to a `-wal` file, and are newer than those of the database. */
export interface Log {
  readonly pageSize: number;
  /** The database's length in pages after the last commit. */
  readonly pageCount: number;
  /** Undefined where the database holds the page. */
  page(number: number): Buffer | undefined;
}

/** A frame's checksum continues the one before it, so a commit that was cut short shows in its last frame. */
function isIntact(frame: Buffer, previousSum: Buffer, bigEndian: boolean): boolean {
  const content = Buffer.concat([frame.subarray(0, 8), frame.subarray(frameHeaderSize)]);
  const word = (at: number): number => (bigEndian ? content.readUInt32BE(at) : content.readUInt32LE(at));
  let first = previousSum.readUInt32BE(0);
  let second = previousSum.readUInt32BE(4);
  for (let at = 0; at + 8 <= content.length; at += 8) {
    first = (first + word(at) + second) >>> 0;
    second = (second + word(at + 4) + first) >>> 0;
  }
  return first === frame.readUInt32BE(16) && second === frame.readUInt32BE(20);
}

/** Undefined for a log without a commit. Reads only the frames' headers, and takes no lock. */
export function readLog(file: number): Log | undefined {
  const header = readAt(file, 0, headerSize);
  if (header.length < headerSize || (header.readUInt32BE(0) & ~1) !== magic) return undefined;
  const pageSize = header.readUInt32BE(8);
  if (pageSize < 512 || pageSize > 65536) return undefined;
  const frameSize = frameHeaderSize + pageSize;
  const salt = header.subarray(16, 24);
  const read = (index: number, length: number): Buffer | undefined => {
    const frame = readAt(file, headerSize + index * frameSize, length);
    // Another salt means that the frame is from before the log was restarted, or from after.
    return frame.length === length && salt.equals(frame.subarray(8, 16)) ? frame : undefined;
  };

  const frames: { readonly page: number; readonly pageCount: number }[] = [];
  for (let frame; (frame = read(frames.length, frameHeaderSize));)
    frames.push({ page: frame.readUInt32BE(0), pageCount: frame.readUInt32BE(4) });
  const last = frames.findLastIndex(({ pageCount }, index) => {
    const frame = pageCount === 0 ? undefined : read(index, frameSize);
    if (frame === undefined) return false;
    const sum = index === 0 ? header.subarray(24) : read(index - 1, frameHeaderSize)?.subarray(16);
    return sum !== undefined && isIntact(frame, sum, header.readUInt32BE(0) !== magic);
  });
  const commit = frames[last];
  if (commit === undefined) return undefined;

  const newest = new Map(frames.slice(0, last + 1).map(({ page }, index) => [page, index]));
  return {
    pageSize,
    pageCount: commit.pageCount,
    page(number) {
      const index = newest.get(number);
      return index === undefined ? undefined : read(index, frameSize)?.subarray(frameHeaderSize);
    },
  };
}
