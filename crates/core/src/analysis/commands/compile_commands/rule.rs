//! Knows what CMake's compile rule for a language puts around the settings of a source.

use crate::analysis::browsing::objects::split_list;
use crate::command_line::{BuildTool, Dialect};
use crate::model::{Build, Compiler};

#[derive(Default)]
pub struct Rule {
    pub launcher: Vec<String>,
    /// The compiler, with the arguments that always follow it.
    pub program: Vec<String>,
    pub sysroot: Option<&'static str>,
    pub before_settings: Vec<String>,
    /// Absent where the rule passes no defines.
    pub define: Option<&'static str>,
    pub include: &'static str,
    pub system_include: Option<&'static str>,
    pub after_system_includes: Option<&'static str>,
    pub before_flags: Vec<String>,
    /// Names the language for a source whose extension is another language's.
    pub explicit_language: Vec<String>,
    pub before_source: Vec<String>,
    pub caveats: Vec<String>,
}

fn words(line: &str) -> Vec<String> {
    line.split_whitespace().map(str::to_owned).collect()
}

impl Rule {
    pub fn new(build: &Build, language: &str) -> Self {
        let compiler = build.compiler(language);
        let mut rule = Self { define: Some("-D"), include: "-I", ..Self::default() };
        rule.name_program(build, language, compiler);
        match language {
            "C" | "CXX" if build.syntax.dialect == Dialect::Msvc => rule.for_msvc(build, language, compiler),
            "C" | "CXX" | "OBJC" | "OBJCXX" | "ASM" | "Fortran" | "HIP" => rule.for_gcc(build, language, compiler),
            "CUDA" => rule.for_cuda(build, compiler),
            "ASM_NASM" => rule.for_nasm(build),
            "RC" => rule.for_resources(compiler),
            "ASM_MASM" => rule.before_source = words("-c"),
            "ASM-ATT" | "ASM_MARMASM" => rule.define = None,
            _ => {
                rule.say(&format!("The viewer does not know CMake's rule for {language}: these are only its settings."))
            }
        }
        match build.syntax.tool {
            BuildTool::VisualStudio => {
                rule.say("MSBuild makes its own command, and adds defaults that are not in a reply.")
            }
            BuildTool::Xcode => rule.say("Xcode makes its own command, and adds defaults that are not in a reply."),
            _ => {
                let launcher = build.cache_setting(&format!("CMAKE_{language}_COMPILER_LAUNCHER"));
                rule.launcher = launcher.map(split_list).unwrap_or_default();
            }
        }
        rule
    }

    fn say(&mut self, caveat: &str) {
        self.caveats.push(caveat.to_owned());
    }

    fn name_program(&mut self, build: &Build, language: &str, compiler: Compiler) {
        let usual_name = match (language, build.syntax.dialect) {
            ("RC", Dialect::Msvc) => "rc",
            ("RC", Dialect::Gnu) => "windres",
            ("CUDA", _) => "nvcc",
            ("ASM_NASM", _) => "nasm",
            ("ASM_MASM", _) => "ml",
            ("Fortran", _) => "f95",
            ("Swift", _) => "swiftc",
            (_, Dialect::Msvc) => "cl",
            ("CXX" | "OBJCXX", _) => "c++",
            _ => "cc",
        };
        if compiler.path.is_none() {
            self.say("The reply does not name the compiler, so its usual name stands in.");
        }
        self.program = vec![compiler.path.unwrap_or(usual_name).to_owned()];
        self.program.extend(build.syntax.arguments(compiler.arguments));
        let is_clang = compiler.id.contains("Clang") || compiler.program().contains("clang");
        if is_clang || matches!(compiler.id, "IntelLLVM" | "LLVMFlang") {
            let external = build.cache_setting(&format!("CMAKE_{language}_COMPILER_EXTERNAL_TOOLCHAIN"));
            self.program.extend(compiler.target.map(|target| format!("--target={target}")));
            self.program.extend(external.map(|toolchain| format!("--gcc-toolchain={toolchain}")));
        }
        if is_clang && compiler.id.is_empty() && compiler.target.is_none() {
            self.say("Without the toolchains object, the command lacks a --target that a toolchain file may set.");
        }
    }

    fn for_gcc(&mut self, build: &Build, language: &str, compiler: Compiler) {
        self.sysroot = Some("--sysroot=");
        // gfortran does not look for modules in system directories.
        self.system_include = (language != "Fortran").then_some("-isystem ");
        self.before_source = words(if language == "HIP" { "-x hip -c" } else { "-c" });
        match language {
            "C" => self.explicit_language = words("-x c"),
            "CXX" => self.explicit_language = words("-x c++"),
            "OBJC" => self.before_flags = words("-x objective-c"),
            "OBJCXX" => self.before_flags = words("-x objective-c++"),
            "Fortran" if build.syntax.tool == BuildTool::Ninja => {
                self.say("Ninja preprocesses Fortran in a step of its own, and compiles the result.");
            }
            "HIP" => self.say("The command may lack options that CMake adds for the HIP platform."),
            _ => {}
        }
        if !matches!(compiler.id, "" | "GNU" | "Clang" | "AppleClang" | "IntelLLVM" | "Intel" | "NVHPC" | "LCC") {
            self.say(&format!("This is GCC's spelling. CMake's rule for the {} compiler may differ.", compiler.id));
        }
    }

    fn for_msvc(&mut self, build: &Build, language: &str, compiler: Compiler) {
        let is_clang = compiler.is_clang_cl() || compiler.id == "Clang";
        self.before_settings = words(match language {
            "CXX" if is_clang => "/nologo -TP",
            "CXX" => "/nologo /TP",
            _ => "/nologo",
        });
        self.explicit_language = words(if language == "C" { "-TC" } else { "" });
        self.before_source = words("-c");
        if is_clang {
            self.system_include = Some("-imsvc");
            // Or else clang-cl would read /Users/a.c as an option.
            self.before_source.extend((build.index.cmake_release >= (3, 20, 0)).then(|| "--".to_owned()));
        } else if compiler.id != "MSVC" {
            self.say(
                "The reply does not tell how this compiler is given system includes, so they stand as plain ones.",
            );
        } else if compiler.is_at_least(&[19, 29, 30036]) && build.index.cmake_release >= (3, 22, 0) {
            (self.system_include, self.after_system_includes) = (Some("-external:I"), Some("-external:W0"));
        }
        self.say("The command lacks /Fd and /FS, since a reply does not name the compiler's PDB file.");
    }

    fn for_cuda(&mut self, build: &Build, compiler: Compiler) {
        self.system_include = Some("-isystem ");
        if compiler.id == "Clang" || compiler.program().contains("clang") {
            self.before_source = words("-x cuda -c");
        } else {
            let forwards = compiler.is_at_least(&[10, 2, 89]) && build.index.cmake_release >= (3, 17, 0);
            self.before_settings.extend(forwards.then(|| "-forward-unknown-to-host-compiler".to_owned()));
            let host = build.cache_setting("CMAKE_CUDA_HOST_COMPILER");
            self.before_settings.extend(host.map(|host| format!("-ccbin={host}")));
            self.before_source = words("-x cu -c");
        }
        self.say(
            "A reply does not tell of separable compilation (-rdc=true), of PTX output, or of a host compiler that is not in the cache.",
        );
    }

    fn for_nasm(&mut self, build: &Build) {
        match build.cache_setting("CMAKE_ASM_NASM_OBJECT_FORMAT") {
            Some(format) => self.before_flags = vec!["-f".to_owned(), format.to_owned()],
            None => self.say("The command lacks -f and the object format, which a reply does not hold."),
        }
    }

    fn for_resources(&mut self, compiler: Compiler) {
        self.include = "-I ";
        let program = compiler.program();
        if program.contains("windres") || self.program[0] == "windres" {
            self.before_settings = words("-O coff");
        } else if program.contains("llvm-rc") {
            self.say("CMake runs the source through the C preprocessor first, and gives llvm-rc the result.");
        }
    }
}
