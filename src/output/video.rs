//! Writing MP4 and WebM, by piping frames to ffmpeg.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::{Format, Image, PendingFile, WriteError};

const PROGRAM: &str = "ffmpeg";
const INSTALL: &str = if cfg!(windows) {
    "winget install ffmpeg"
} else if cfg!(target_os = "macos") {
    "brew install ffmpeg"
} else {
    "apt install ffmpeg"
};
const SHORTEST_FRAME_SECONDS: f64 = 1.0 / 240.0;

/// Fails, and says what to install, unless ffmpeg can be run.
pub fn require_ffmpeg(path: &Path) -> Result<(), WriteError> {
    let ran = Command::new(PROGRAM).arg("-version").stdin(Stdio::null()).output();
    ran.map(drop).map_err(|cause| {
        let advice = format!("install it (`{INSTALL}`), or write a .gif or numbered .png files");
        WriteError::new(path, io::Error::other(format!("video needs {PROGRAM} on the PATH ({cause}); {advice}")))
    })
}

/// The frames must all have one size.
pub fn write_video<E: From<WriteError>>(
    path: &Path,
    format: Format,
    frame_seconds: f64,
    mut frames: impl Iterator<Item = Result<Image, E>>,
) -> Result<PendingFile, E> {
    let fail = |cause: io::Error| WriteError::new(path, cause);
    let mut pending = PendingFile::create(path)?;
    pending.close()?;
    let temporary = pending.temporary_path().ok_or_else(|| fail(io::Error::other("a video needs a regular file")))?;
    let Some(first) = frames.next().transpose()? else { return Ok(pending) };
    let mut child = command(format, &first, frame_seconds, temporary).spawn().map_err(fail)?;

    // Its messages are read on the side, since it would stop at a full pipe.
    let mut messages = child.stderr.take();
    let listener = std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = messages.as_mut().map(|messages| messages.read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).lines().take(3).collect::<Vec<_>>().join("; ")
    });
    let mut is_whole = true;
    for frame in std::iter::once(Ok(first)).chain(frames) {
        match frame {
            Ok(image) => is_whole = child.stdin.as_mut().is_some_and(|input| input.write_all(image.rgba()).is_ok()),
            Err(error) => {
                let _ = child.kill().and_then(|()| child.wait());
                return Err(error);
            }
        }
        if !is_whole {
            break;
        }
    }
    // Waiting closes its input.
    let status = child.wait().map_err(fail)?;
    if !status.success() || !is_whole {
        let said = listener.join().unwrap_or_default();
        return Err(fail(io::Error::other(format!("{PROGRAM} failed ({status}): {said}"))).into());
    }
    Ok(pending)
}

fn command(format: Format, first: &Image, frame_seconds: f64, output: &Path) -> Command {
    let [width, height] = first.size();
    let rate = 1.0 / frame_seconds.max(SHORTEST_FRAME_SECONDS);
    let has_alpha = first.rgba().chunks(4).any(|pixel| pixel[3] < u8::MAX);
    let encoding = match format {
        Format::WebM if has_alpha => "-f webm -crf 24 -b:v 0 -pix_fmt yuva420p",
        Format::WebM => "-f webm -crf 24 -b:v 0 -pix_fmt yuv420p",
        // A build without H.264 falls back to MPEG-4, which goes by -q:v.
        _ => "-f mp4 -crf 18 -q:v 2 -pix_fmt yuv420p -movflags +faststart",
    };
    // Players need even sides, and guess the colours wrongly unless they are told.
    let colours = "-vf scale=ceil(iw/2)*2:ceil(ih/2)*2:out_color_matrix=bt709,setsar=1 \
                   -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";
    let input =
        format!("-v error -y -f rawvideo -pixel_format rgba -video_size {width}x{height} -framerate {rate} -i -");
    let mut file = OsString::from("file:");
    file.push(output);

    let mut command = Command::new(PROGRAM);
    command.args([&input, colours, encoding].into_iter().flat_map(str::split_whitespace)).arg(file);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    command
}
