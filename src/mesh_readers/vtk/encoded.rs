//! The bytes of a binary array in a VTK XML file: base64 or raw, whole or in compressed blocks.

use crate::mesh_readers::Checked;
use crate::mesh_readers::scanner::{Encoding, Number, Scanner, truncated};
use base64::Engine;
use std::io::Read;

#[derive(Clone, Copy)]
pub enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// What a file says of all its arrays.
#[derive(Clone, Copy)]
pub struct Format {
    pub byte_order: Encoding,
    /// That of the sizes before the data.
    pub header: Number,
    pub compressor: Option<Compressor>,
}

/// Writers encode an array's header and its data together or apart, so padding may stand in the middle.
pub fn from_base64(text: &[u8]) -> Checked<Vec<u8>> {
    let (letters, mut bytes) =
        (Vec::from_iter(text.iter().copied().filter(|letter| !letter.is_ascii_whitespace())), Vec::new());
    for run in letters.chunk_by(|&before, &letter| before != b'=' || letter == b'=') {
        base64::engine::general_purpose::STANDARD
            .decode_vec(run, &mut bytes)
            .map_err(|why| format!("it is not base64: {why}"))?;
    }
    Ok(bytes)
}

impl Format {
    /// Takes off the header, and undoes any compression.
    pub fn unpack(self, bytes: &[u8]) -> Checked<Vec<u8>> {
        let mut scanner = Scanner::new(bytes, self.byte_order);
        let Some(compressor) = self.compressor else {
            let size = scanner.count(self.header)?;
            return scanner.take(size).map(Vec::from);
        };
        let (blocks, whole, last) =
            (scanner.count(self.header)?, scanner.count(self.header)?, scanner.count(self.header)?);
        let mut data = Vec::new();
        for (block, packed) in scanner.integers(self.header, blocks)?.into_iter().enumerate() {
            let size = if block + 1 == blocks && last > 0 { last } else { whole };
            let (packed, start) =
                (scanner.take(usize::try_from(packed).map_err(|_| truncated())?)?, data.len());
            compressor
                .expand(packed, size, &mut data)
                .map_err(|why| format!("a compressed block is damaged: {why}"))?;
            if data.len() - start != size {
                return Err(format!(
                    "a compressed block holds {} bytes instead of {size}",
                    data.len() - start
                ));
            }
        }
        Ok(data)
    }
}

impl Compressor {
    /// Claims no more memory than `packed` can really give.
    fn expand(
        self,
        mut packed: &[u8],
        size: usize,
        data: &mut Vec<u8>,
    ) -> Result<(), Box<dyn std::error::Error>> {
        const LARGEST_LZ4_EXPANSION: usize = 255;
        match self {
            Self::Zlib => {
                _ = flate2::read::ZlibDecoder::new(packed).take(size as u64 + 1).read_to_end(data)?
            }
            Self::Lz4 => data
                .extend(lz4_flex::block::decompress(packed, size.min(LARGEST_LZ4_EXPANSION * packed.len()))?),
            Self::Lzma => lzma_rs::xz_decompress(&mut packed, data)?,
        }
        Ok(())
    }
}
