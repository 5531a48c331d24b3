# Installs irt's executable from a release, on Windows.
#   IRT_RELEASE_URL  the address that the release's files are under; or give it as the argument
#   IRT_INSTALL_DIR  where irt goes (default %LOCALAPPDATA%\irt\bin)

# A block, so that a shell that runs this through Invoke-Expression keeps its own settings.
& {
  param([string] $Given)
  $ErrorActionPreference = 'Stop'
  # The progress bar slows Windows PowerShell's downloads many times over.
  $ProgressPreference = 'SilentlyContinue'

  # A release's own copy of this script has its address here.
  $release = ''
  if ($env:IRT_RELEASE_URL) { $release = $env:IRT_RELEASE_URL }
  if ($Given) { $release = $Given }
  if (-not $release) { throw "Give the release's address, as the argument or in IRT_RELEASE_URL" }
  $release = $release.TrimEnd('/')

  $folder = $env:IRT_INSTALL_DIR
  if (-not $folder) { $folder = Join-Path $env:LOCALAPPDATA 'irt\bin' }
  $folder = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($folder)
  # Windows on ARM runs this one too.
  $name = 'irt-x86_64-pc-windows-msvc.exe'

  function Get-ReleaseFile([string] $File) {
    try {
      $response = Invoke-WebRequest -UseBasicParsing -Uri "$release/$File"
    } catch {
      throw "Cannot download $release/${File}: $($_.Exception.Message)"
    }
    return , $response.RawContentStream.ToArray()
  }

  $sums = [Text.Encoding]::UTF8.GetString((Get-ReleaseFile 'SHA256SUMS'))
  $line = [regex]::Match($sums, '(?m)^([0-9a-f]{64}) [ *]' + [regex]::Escape($name) + '\r?$')
  if (-not $line.Success) { throw "The release's SHA256SUMS does not list $name" }
  $bytes = Get-ReleaseFile $name
  $sum = [Security.Cryptography.SHA256]::Create().ComputeHash($bytes)
  if ([BitConverter]::ToString($sum).Replace('-', '') -ne $line.Groups[1].Value) {
    throw "$name does not match its sum, so nothing was installed"
  }

  # The download lies beside its final place, so that an older irt stays whole until the move.
  $null = [IO.Directory]::CreateDirectory($folder)
  $draft = Join-Path $folder "irt-$PID.exe"
  $program = Join-Path $folder 'irt.exe'
  try {
    [IO.File]::WriteAllBytes($draft, $bytes)
    try { $version = & $draft --version } catch { $version = $null }
    if (-not $version -or $LASTEXITCODE -ne 0) {
      throw "$name does not run here, so nothing was installed"
    }
    Move-Item -Force -LiteralPath $draft -Destination $program
  } finally {
    [IO.File]::Delete($draft)
  }
  Write-Output "Installed $version as $program"
  if ($env:PATH.Split(';') -notcontains $folder) { Write-Output "Add $folder to your PATH" }
} "$args"
